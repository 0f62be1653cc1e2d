"""Each type's timelines, against values worked out by hand. Every figure is the minutes for which `x` is down."""

import pytest

import samples
from whatelse import InputError
from whatelse.library.catalogue import catalogue

DAY = 24 * 60
GRID = "g: {type: utility}"
# x fails, and takes an hour to repair.
BROKEN = "x: {type: load, parameters: {repair_time: 1h}, connect: {%s}}"
BACK = "{type: utility, parameters: {repair_time: %s}}"


def model(elements, calendar, until="24h"):
    entries = ", ".join("{{prompt: {}, at: {}}}".format(*f"{entry}@0".split("@")) for entry in calendar.split())
    return f"""{{whatelse: 1, elements: {{{", ".join(elements)}}},
        metrics: {{down: {{integral: not x.works, per: 1min}}}},
        scenarios: {{s: {{until: {until}, calendar: [{entries}]}}}}}}"""


def minutes_down(elements, calendar, until="24h", deviations=1):
    timelines = samples.every_timeline(samples.setup(model(elements, calendar, until)), deviations)
    found = [(" ".join(s.outcome for s in t.steps if s.deviation), round(t.metrics["down"], 4)) for t in timelines]
    return found[0][1] if len(found) == 1 else dict(found)


def passes_on(kind, source):
    """It is down for its own repair, and then for its source's."""
    elements = [f"s: {{type: {source}, parameters: {{repair_time: 3h}}}}", "x: {type: load, fed_from: it}"]
    return [*elements, f"it: {{type: {kind}, fed_from: s, parameters: {{repair_time: 1h}}}}"], "it.fail s.fail@2h", 240


def needed(kind):
    """What needs it is down although its power is not."""
    return [GRID, f"it: {{type: {kind}}}", "x: {type: load, fed_from: [g, it]}"], "it.fail@20h", 4 * 60


def lasts(kind, source, minutes):
    elements = [f"s: {{type: {source}}}", f"it: {{type: {kind}, fed_from: s}}", "x: {type: load, fed_from: it}"]
    return elements, "s.fail", DAY - minutes


def watched(kind, raised, delay):
    elements = [BROKEN % "watcher: it", f"it: {{type: {kind}, connect: {{watcher: o}}}}", "o: {type: operator}"]
    return elements, "x.fail", {"": raised, "it.notice.misses": 45 + 60, "o.alert.ignores": round(delay + 45 + 60, 4)}


CASES = {
    "equipment": passes_on("equipment", "utility"),
    "load": ([GRID, "x: {type: load, fed_from: g}"], "x.fail@23h", 60),
    "room": needed("room"),
    "controller": needed("controller"),
    "utility": (["g: " + BACK % "5h", "x: {type: load, fed_from: g}"], "g.fail", 300),
    "water_main": passes_on("pipe", "water_main"),
    "fuel_main": passes_on("pipe", "fuel_main"),
    "pipe": passes_on("pipe", "water_main"),
    "substation": passes_on("bus", "substation"),
    "bus": passes_on("bus", "utility"),
    "chiller": passes_on("chiller", "utility"),
    "network": passes_on("network", "utility"),
    "network_link": passes_on("network_link", "network"),
    "pump": (
        ["g: " + BACK % "1h", "w: {type: water_main}", "x: {type: pump, fed_from: [g, w]}"],
        "g.fail w.fail@22h",
        60 + 120,
    ),
    "breaker": (
        [GRID, "b: {type: breaker, fed_from: g, parameters: {reset_time: 20min}}", "x: {type: load, fed_from: b}"],
        "b.trip@1h",
        {"": 20, "b.trip.sticks": 23 * 60},
    ),
    "transformer": (  # the first overload is relieved, and the second burns it out at 5h
        [GRID, "x: {type: transformer, fed_from: g, parameters: {endurance: 2h}}"],
        "x.overload x.relieve@1h x.overload@3h",
        19 * 60,
    ),
    "solar": (  # dark until 6h and from 16h; the battery covers two hours of each night
        [
            "s: {type: solar, parameters: {sunrise: 6h, daylight: 10h}}",
            "x: {type: battery, fed_from: s, parameters: {runtime: 2h}}",
        ],
        "",
        (4 + 6) * 60,
    ),
    "generator": (
        [
            GRID,
            "d: {type: generator, parameters: {runtime: 8h, start_time: 1min}}",
            "x: {type: load, fed_from: [g, d]}",
        ],
        "g.fail",
        {"": 16 * 60, "d.start.fails_to_start": DAY},
    ),
    "transfer_switch": (
        [GRID, "d: {type: generator}", "x: {type: transfer_switch, fed_from: [g, d], parameters: {repair_time: 1h}}"],
        "g.fail",
        {"": 0.1667, "d.start.fails_to_start": DAY, "x.transfer.sticks": 60.1667},
    ),
    "store": lasts("store", "utility", 15),
    "ups": lasts("ups", "utility", 15),
    "battery": (  # an hour of its 90 minutes goes in the first outage, and it has no feed to recharge from
        ["g: " + BACK % "1h", "b: {type: battery, parameters: {runtime: 90min}}", "x: {type: load, fed_from: [g, b]}"],
        "g.fail g.fail@10h",
        30,
    ),
    "tank": lasts("tank, parameters: {runtime: 6h}", "water_main", 360),
    "fuel_tank": (  # 4h in the main tank and 2h in the day tank, after a start of one minute
        [
            GRID,
            "main: {type: fuel_tank, parameters: {runtime: 4h}}",
            "day: {type: fuel_tank, fed_from: main, parameters: {runtime: 2h}}",
            "d: {type: generator, fed_from: day, parameters: {start_time: 1min}}",
            "x: {type: load, fed_from: [g, d]}",
        ],
        "g.fail",
        {"": 18 * 60, "d.start.fails_to_start": DAY},
    ),
    "fuel_delivery": (  # ordered at 8h; the tank is dry at 16h; it comes at 20h, or never within the day
        [
            GRID,
            "f: {type: fuel_delivery}",
            "t: {type: fuel_tank, parameters: {runtime: 16h}, connect: {supplier: f}}",
            "d: {type: generator, fed_from: t, parameters: {start_time: 0, runtime: 18h}}",
            "x: {type: load, fed_from: [g, d]}",
        ],
        "g.fail",
        {"": 4 * 60, "f.deliver.late": 8 * 60, "d.start.fails_to_start": DAY},
    ),
    "cooled_room": (  # 13 degrees at 26 an hour take 30 minutes; after half of the cooling down, 15
        [
            "g: " + BACK % "1h",
            "c: {type: chiller, fed_from: g}",
            "r: {type: cooled_room, fed_from: c}",
            "x: {type: load, fed_from: r}",
        ],
        "g.fail g.fail@90min",
        30 + 45,
    ),
    "road": (
        [BROKEN % "crew: t", "t: {type: technician, connect: {road: r}}", "r: {type: road}"],
        "r.fail x.fail",
        {"": 20 + 120 + 60, "t.call.busy": 120 + 20 + 120 + 60},
    ),
    "sensor": watched("sensor", 62.1667, 0.1667),
    "alarm": watched("alarm", 62, 0),
    "bms": watched("bms", 63, 1),
    "phone": (  # the phone has lost its power by the time of the second fault
        [GRID, BROKEN % "watcher: o", "o: {type: operator, connect: {phone: p}}", "p: {type: phone, fed_from: g}"],
        "x.fail g.fail@5h x.fail@6h",
        {"": 62 + 92, "o.notice.late": 105 + 92},
    ),
    "operator": ([BROKEN % "watcher: o", "o: {type: operator}"], "x.fail", {"": 62, "o.notice.late": 105}),
    "shift_operator": (
        [BROKEN % "watcher: o", "o: {type: shift_operator}"],
        "x.fail",
        {"": 67, "o.notice.late": 110, "o.diagnose.wrong": 97, "o.decide.hesitates": 87},
    ),
    "traveller": (
        [BROKEN % "crew: t", "t: {type: contractor, connect: {road: [a, b]}}", "a: {type: road}", "b: {type: road}"],
        "a.fail x.fail",
        {"": 300, "t.call.stretched": DAY},
    ),
    "technician": ([BROKEN % "crew: t", "t: {type: technician}"], "x.fail", {"": 80, "t.call.busy": 200}),
    "repair_team": (  # y has the higher priority, and goes first
        [
            BROKEN % "crew: t",
            "y: {type: load, parameters: {repair_time: 2h, priority: 3}, connect: {crew: t}}",
            "t: {type: repair_team}",
        ],
        "x.fail y.fail",
        140 + 80,
    ),
    "on_call_rota": (
        [BROKEN % "crew: r", "r: {type: on_call_rota, connect: {crew: t}}", "t: {type: technician}"],
        "x.fail",
        {"": 85, "r.call.second": 100, "r.call.nobody": 440, "t.call.busy": 205},
    ),
    "contractor": ([BROKEN % "crew: t", "t: {type: contractor}"], "x.fail", {"": 300, "t.call.stretched": DAY}),
    "mutual_aid": (
        [
            BROKEN % "crew: t",
            "y: {type: load, connect: {crew: t}}",
            "t: {type: repair_team, connect: {backup: m}}",
            "m: {type: mutual_aid}",
        ],
        "y.fail x.fail",
        {"": 180, "m.call.stretched": 900},
    ),
    "supervisor": (
        [BROKEN % "approver: s", "s: {type: supervisor}"],
        "x.fail",
        {"": 70, "s.ask.away": 180, "s.ask.refuses": DAY},
    ),
    "spare_parts": (  # the one part goes on the first fault
        [BROKEN % "spares: s", "s: {type: spare_parts, parameters: {lead_time: 3h}}"],
        "x.fail x.fail@10h",
        {"": 75 + 240, "s.request.unfit": 255 + 240},
    ),
}


@pytest.mark.parametrize("kind", catalogue().types)
def test_a_type_has_the_timelines_that_were_worked_out_by_hand(kind):
    elements, calendar, expected = CASES[kind]
    assert minutes_down(elements, calendar) == expected


def test_every_default_figure_has_a_source_or_is_marked_as_an_assumption():
    defaults = [item for kind in catalogue().types.values() for item in kind.template.get("parameters", {}).items()]
    unmarked = {name for name, default in defaults if not default.keys() & {"source", "assumption"}}
    assert unmarked == {"repairable", "skill", "priority", "sunrise"}  # these choose, and measure nothing


def test_a_ups_that_has_only_half_recharged_runs_flat_sooner():
    ups = "x: {type: ups, fed_from: g, parameters: {runtime: 40min, recharge_time: 4h}}"
    assert minutes_down(["g: " + BACK % "1h", ups], "g.fail g.fail@3h") == 20 + 40
    assert minutes_down(["g: " + BACK % "1h", ups], "g.fail g.fail@9h") == 20 + 20


def test_a_generator_stands_down_keeps_its_fuel_and_may_fail_at_the_next_start():
    elements = ["g: " + BACK % "3h", "d: {type: generator, parameters: {runtime: 4h, start_time: 0}}"]
    elements += ["x: {type: transfer_switch, fed_from: [g, d]}"]
    timelines = samples.every_timeline(samples.setup(model(elements, "g.fail g.fail@10h")), 1)
    found = [(t.metrics["down"], *((s.time / 3600, s.outcome) for s in t.steps if s.deviation)) for t in timelines]
    assert found[0] == (120,)
    assert {(180, (10, "d.start.fails_to_start")), (180, (10, "x.transfer.sticks"))} < set(found)


def test_a_generator_on_a_ring_is_not_stood_down_by_its_own_supply():
    elements = [GRID, "d: {type: generator}", "a: {type: bus, fed_from: [g, x]}", "x: {type: bus, fed_from: [a, d]}"]
    assert minutes_down(elements, "g.fail", deviations=0) == 0.1667


def test_a_whole_chain_from_sensor_to_team_adds_up_and_breaks_where_the_alarm_has_no_power():
    elements = [
        GRID,
        BROKEN % "watcher: s, approver: boss, spares: shelf, crew: r",
        "s: {type: sensor, parameters: {delay: 1min}, connect: {watcher: a}}",
        "a: {type: alarm, fed_from: g, connect: {watcher: b}}",
        "b: {type: bms, connect: {watcher: o}}",
        "o: {type: shift_operator}, boss: {type: supervisor}, shelf: {type: spare_parts}",
        "r: {type: on_call_rota, connect: {crew: t}}, t: {crew: 2}",
    ]
    rest = 5 + 10 + 15 + 5 + 20 + 60
    assert minutes_down(elements, "x.fail", deviations=0) == 1 + 0 + 1 + 2 + rest
    assert minutes_down(elements, "g.fail x.fail", deviations=0) == 1 + 45 + rest


def test_someone_at_a_port_who_could_never_answer_there_is_refused():
    with pytest.raises(InputError, match=r"t is of the type technician, which cannot be its watcher; use .*operator"):
        samples.model_of(model([BROKEN % "watcher: t", "t: {type: technician}"], "x.fail"))


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Fuel line", "pipe"),
        ("Battery charger", "bus"),
        ("Load center", "bus"),
        ("Solar panels", "solar"),
        ("Fire alarm panel", "alarm"),
        ("Main circuit breaker", "breaker"),
        ("Server room", "room"),
        ("Technician on call", "technician"),
    ],
)
def test_a_phrase_wins_over_its_last_word(text, kind):
    assert catalogue().match(text).name == kind
