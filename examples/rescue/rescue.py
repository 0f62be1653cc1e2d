"""The rescue case: `python rescue.py [DRAWS]` prints its figures. docs/rescue.md gives the assumptions.

First allow the packet network: whatelse federates allow packets -- python examples/rescue/packets.py
"""

import json
import random
import sys
import tempfile
from pathlib import Path
from statistics import fmean

import whatelse

RESCUERS = (4, 3, 3)
ROUTES = 6
TIMES_TO_LIVE = ["15min"] + ["30min"] * 2 + ["6h"] * 3 + ["12h"] * 4  # of each ten wounded, most urgent first
FAILING = [*(f"router_{n}" for n in range(6)), *(f"link_{n}" for n in range(8))]
HORIZON = 12 * 3600
SCENARIOS = {
    "reference": (),
    "network": ("faults",),
    "roads": ("jams",),
    "both": ("faults", "jams"),
    "worn_network": ("worn",),
    "worn_both": ("worn", "jams"),
}


def send(source, target, tag, **more):
    passed = {"source": repr(source), "target": repr(target), "size": 1_000, "tag": tag}
    return {"prompt": "internet.send", "with": passed, **more}


def prompt(takes=(), **outcomes):
    return {"takes": list(takes), "outcomes": outcomes}


def wounded(number):
    name = f"wounded_{number}"
    calls = [send(name, "dispatcher", number), {"prompt": f"{name}.call", "after": "5min"}]

    def ends(dead):
        counted = {"prompt": "crisis.count", "with": {"died": dead}}
        return {"when": "not settled", "set": {"settled": True}, "schedule": [counted]}

    prompts = {
        "call": prompt(calls={"when": "not (collected or settled)", "schedule": calls}),
        "collect": prompt(is_picked_up={"set": {"collected": True}}),
        "arrive": prompt(is_rescued=ends(0)),
        "expire": prompt(dies=ends(1)),
    }
    return {"states": {"collected": False, "settled": False}, "prompts": prompts}


def centre(number, own, routes):
    """`own` are its wounded, most urgent first. Each is unknown (0), waiting (1) or seen to (2)."""
    name, outcomes = f"centre_{number}", {}
    dispatch = {"prompt": f"{name}.dispatch"}
    for place, n in enumerate(own):
        trip = f"route_{routes[n]}.round_trip"
        outcomes[f"sends_for_{n}"] = {
            "when": " and ".join([f"free > 0 and case_{n} == 1", *(f"case_{other} != 1" for other in own[:place])]),
            "set": {"free": "free - 1", f"case_{n}": 2},
            "schedule": [
                {"prompt": f"wounded_{n}.collect", "after": f"{trip} / 2"},
                {"prompt": f"wounded_{n}.arrive", "after": trip},
                {"prompt": f"{name}.back", "after": trip},
                dispatch,
            ],
        }
    noted = {f"case_{n}": f"max(case_{n}, 1 if tag == {n} else 0)" for n in own}
    prompts = {
        # It waits a second, so that calls which come together are ranked together.
        "receive": prompt(["tag"], notes={"set": noted, "schedule": [dispatch | {"after": "1s"}]}),
        "dispatch": prompt(**outcomes or {"rests": {}}),
        "back": prompt(returns={"set": {"free": "free + 1"}, "schedule": [dispatch]}),
    }
    return {"states": {"free": RESCUERS[number]} | {f"case_{n}": 0 for n in own}, "prompts": prompts}


def route(number):
    told = [{"prompt": f"centre_{number % 3}.dispatch"}]
    jam = prompt(["time"], jams={"set": {"round_trip": "time"}, "schedule": told})
    return {"states": {"round_trip": "5min"}, "prompts": {"jam": jam}}


def outages(chance, down_at_first):
    for thing in FAILING:
        time, works = 0, chance.random() >= down_at_first
        while time < HORIZON:
            change = {"thing": thing, "key": "works", "value": works}
            yield {"prompt": "internet.change", "at": time, "priority": 1, "with": change}
            time, works = time + chance.expovariate(1 / (600 if works else 300)), not works


def model(size, draw):
    """Return one draw of the crisis. Its scenarios have the same wounded, outages and jams."""
    chance, people = random.Random(f"{size} {draw}"), range(size)
    urgency = chance.sample([n % 10 for n in people], size)
    routes = [chance.randrange(ROUTES) for _ in people]
    forwards = [send("dispatcher", f"centre_{routes[n] % 3}", "tag", when=f"tag == {n}") for n in people]
    counts = {"set": {"left": "left - 1", "dead": "dead + died", "latest": "now"}}
    elements = {
        "crisis": {
            "states": {"left": size, "dead": 0, "latest": 0},
            "prompts": {"count": prompt(["died"], counts=counts)},
        },
        "dispatcher": {"prompts": {"receive": prompt(["tag"], forwards={"schedule": forwards})}},
    }
    by_urgency = sorted(people, key=urgency.__getitem__)
    elements |= {f"centre_{k}": centre(k, [n for n in by_urgency if routes[n] % 3 == k], routes) for k in range(3)}
    elements |= {f"wounded_{n}": wounded(n) for n in people} | {f"route_{n}": route(n) for n in range(ROUTES)}
    always = [{"prompt": f"wounded_{n}.call"} for n in people]
    always += [{"prompt": f"wounded_{n}.expire", "at": TIMES_TO_LIVE[urgency[n]]} for n in people]
    jams = [
        {"prompt": f"route_{n}.jam", "at": chance.expovariate(1 / 1800), "with": {"time": chance.uniform(420, 1800)}}
        for n in range(ROUTES)
    ]
    troubles = {"jams": jams, "faults": list(outages(chance, 0)), "worn": list(outages(chance, 1 / 3))}
    calendars = {name: always + [e for key in keys for e in troubles[key]] for name, keys in SCENARIOS.items()}
    ending = {"until": HORIZON, "stop_when": "crisis.left == 0"}
    internet = {"kind": "program", "settings": {"program": "packets"}, "outputs": ["lost"]}
    return {
        "whatelse": 1,
        "name": "rescue",
        "federates": {"internet": internet | {"delivers": ["dispatcher", "centre_0", "centre_1", "centre_2"]}},
        "elements": elements,
        "metrics": {
            "minutes": {"value": "crisis.latest / 60", "better": "lower"},
            "dead": {"value": f"crisis.dead / {size}", "better": "lower"},
        },
        "scenarios": {name: ending | {"calendar": calendar} for name, calendar in calendars.items()},
    }


def main(draws, sizes=(10, 20, 30, 40, 50)):
    found = {name: [] for name in SCENARIOS}
    with whatelse.connect() as workspace, tempfile.TemporaryDirectory() as folder:
        for size in sizes:
            for draw in range(draws):
                (path := Path(folder, "rescue.json")).write_text(json.dumps(model(size, draw)))
                workspace.import_files(path)
                for name, runs in found.items():
                    runs.append(workspace.simulate("rescue", scenario=name).metrics)
    minutes = {name: fmean(run["minutes"].mean for run in runs) for name, runs in found.items()}
    print("scenario      minutes  worse by   dead")
    for name, runs in found.items():
        worse, dead = 1 - minutes["reference"] / minutes[name], fmean(run["dead"].mean for run in runs)
        print(f"{name:<13} {minutes[name]:7.1f} {worse:9.1%} {dead:6.1%}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 4)
