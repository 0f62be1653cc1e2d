"""The rules of a timeline, followed as slowly and literally as can be, and random models to try them on.

It shares no code with the product: it copies every state at every step, and evaluates expressions with `eval`.
"""

import random
from types import SimpleNamespace


def timelines(model, most_deviations=None):
    """Return every timeline of a model's first scenario, as {steps, deviations, probability, metrics, series}."""
    scenario, elements = next(iter(model["scenarios"].values())), model["elements"]
    start, until = scenario.get("start", 0) * 1000, scenario["until"] * 1000

    def value(expression, states, time, element=None, attributes=()):
        if not isinstance(expression, str):
            return expression
        names = {name: SimpleNamespace(**own) for name, own in states.items()} | {"now": time / 1000}
        return eval(expression, {}, names | states.get(element, {}) | dict(attributes))

    def terms(metric, states, time):
        body = metric.get("integral", metric.get("value"))
        return sum(value(term, states, time) for term in (body.values() if isinstance(body, dict) else [body]))

    def measured(areas, states, since, time):
        return {
            name: areas[name] + terms(metric, states, since) * (time - since) / 1000
            if "integral" in metric
            else terms(metric, states, time)
            for name, metric in model["metrics"].items()
        }

    def follow(states, calendar, now, areas, steps, series, deviations, probability, stopped):
        calendar = sorted(calendar, key=lambda notice: (notice["time"], -notice["priority"]))
        while calendar and calendar[0]["time"] <= until and not stopped:
            notice, *calendar = calendar
            time, (element, prompt) = notice["time"], notice["prompt"].split(".")
            here = (time, element, notice["with"])
            possible = {
                name: outcome
                for name, outcome in elements[element]["prompts"][prompt]["outcomes"].items()
                if value(notice["only_if"], states, *here)
                and value(outcome.get("when", True), states, *here)
                and f"{notice['prompt']}.{name}" not in scenario.get("disable", ())
            }
            for choice, (name, outcome) in enumerate(possible.items()):
                if choice and deviations == most_deviations:
                    break
                rest = 1 - sum(each.get("probability", 0) for each in possible.values())
                chance = outcome.get("probability", rest) if len(possible) > 1 else 1
                changes = {state: value(new, states, *here) for state, new in outcome.get("set", {}).items()}
                after = states | {element: states[element] | changes}
                notices = [
                    {
                        "prompt": edge["prompt"],
                        "time": time + round(value(edge.get("after", 0), after, *here) * 1000),
                        "priority": edge.get("priority", 0),
                        "only_if": edge.get("only_if", True),
                        "with": {key: value(given, after, *here) for key, given in edge.get("with", {}).items()},
                    }
                    for edge in outcome.get("schedule", ())
                    if value(edge.get("when", True), after, *here)
                ]
                full_name, grown = f"{notice['prompt']}.{name}", measured(areas, states, now, time)
                stops = full_name in scenario.get("stop_on", ()) or value(scenario.get("stop_when", False), after, time)
                history = [*steps, (time / 1000, full_name)], [*series, measured(grown, after, time, time)]
                counts = deviations + bool(choice), probability * chance
                yield from follow(after, calendar + notices, time, grown, *history, *counts, stops)
            if possible:
                return
        finals = measured(areas, states, now, now if stopped else until)
        yield SimpleNamespace(
            steps=steps, series=series, deviations=deviations, probability=probability, metrics=finals
        )

    first = [{"priority": 0, "only_if": True, "time": entry["at"] * 1000} | entry for entry in scenario["calendar"]]
    states = {name: dict(element["states"]) for name, element in elements.items()}
    return list(follow(states, first, start, dict.fromkeys(model["metrics"], 0), [], [], 0, 1, False))


def random_model(seed):
    """Return a small model: a trigger that reaches a few groups of elements, which may or may not touch."""
    chance = random.Random(seed)
    groups = [[f"e{group}{n}" for n in range(chance.randint(1, 2))] for group in range(chance.randint(1, 3))]
    everyone = [name for group in groups for name in group]

    def maybe(share, **keys):
        return keys if chance.random() < share else {}

    def edge(targets, level):
        return (
            {"prompt": f"{chance.choice(targets)}.p{level}", "with": {"k": chance.choice([0, 1, True, "x"])}}
            | maybe(0.6, after=chance.choice([0, 1, 2, 0.0005, "x", "k + 1"]))
            | maybe(0.3, priority=chance.randint(-1, 1))
            | maybe(0.2, when=chance.choice(["on", "x < 2"]))
            | maybe(0.2, only_if=chance.choice(["on", "x != k"]))
        )

    def outcome(group, level, first):
        targets = everyone if chance.random() < 0.04 else group
        changes = maybe(0.5, x=chance.choice([0, 1, "x + 1", "k", "on"])) | maybe(
            0.5, on=chance.choice([True, "not on"])
        )
        schedule = [edge(targets, level + 1) for _ in range(chance.choice([0, 1, 1, 2]) if level < 2 else 0)]
        given = {} if first else {"probability": chance.choice([0, 0.1, 0.25])} | maybe(0.2, when="x < 2 or now > 1")
        return {"set": changes, "schedule": schedule} | given

    def element(group):
        prompts = {}
        for level in range(3):
            names = "abc"[: chance.choice([1, 1, 2, 2, 3] if level == 0 else [1, 1, 2])]
            prompts[f"p{level}"] = {"takes": ["k"], "outcomes": {n: outcome(group, level, n == "a") for n in names}}
        return {"states": {"x": 0, "on": chance.random() < 0.7}, "prompts": prompts}

    fires = {"set": {"x": "x + 1"}, "schedule": [edge(group, 0) for group in groups]}
    elements = {
        "trigger": {"states": {"x": 0, "on": True}, "prompts": {"go": {"takes": ["k"], "outcomes": {"fires": fires}}}}
    }
    elements |= {name: element(group) for group in groups for name in group}
    one, other = chance.choice(everyone), chance.choice(everyone)
    level = " + ".join(f"{name}.x" for name in ("trigger", *everyone))
    level += chance.choice(["", "", "", "", f" + {one}.x * {other}.on", " + now"])
    scenario = {
        "start": 1,
        "until": chance.randint(3, 9),
        "calendar": [{"prompt": "trigger.go", "at": 1, "with": {"k": 0}}],
    }
    scenario |= maybe(0.08, stop_when=f"{one}.x > 1") | maybe(0.08, stop_on=[f"{one}.p1.a"])
    scenario |= maybe(0.1, disable=[f"{other}.p2.a"])
    return {
        "whatelse": 1,
        "elements": elements,
        "metrics": {
            "lost": {"integral": {name: f"0 if {name}.on else 1.5 + {name}.x" for name in everyone}, "better": "lower"},
            "level": {"value": level},
        },
        "scenarios": {"random": scenario},
    }
