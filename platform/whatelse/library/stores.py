"""The short form of a store: a level that rises and falls at a rate, with an event at each mark that it passes.

The states hold the level at one time, that time, and the rate since. So a store takes steps only when its rate
changes or it passes a mark, and whatever reads the level is rewritten to work it out for the present.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial

from whatelse.errors import Place, Problem
from whatelse.library.following import FLOW, MARK, Follower, add_to, reactions
from whatelse.library.reading import Read, Reader, effects_of, label_of, operand, outcomes_in
from whatelse.model.data import Data
from whatelse.model.definition import Expression
from whatelse.model.expressions import ExpressionError
from whatelse.model.shapes import problem, quote
from whatelse.model.values import plain

_TICK = 0.0006  # seconds: the clock rounds a delay by up to half a millisecond


@dataclass(frozen=True)
class Store:
    """One store of one element."""

    owner: str
    label: str
    name: str
    form: Data

    @property
    def place(self) -> Place:
        return "elements", self.owner, "stores", self.name

    @property
    def marks(self) -> dict[str, Expression]:
        return {"empty": 0, **self.form.get("thresholds", {}), "full": self.form["capacity"]}

    @property
    def net(self) -> str:
        return f"{operand(self.form.get('in', 0))} - {operand(self.form.get('out', 0))}"

    @property
    def start(self) -> Expression:
        first: Expression = self.form["start" if "start" in self.form else "capacity"]
        return first

    @property
    def per(self) -> str:
        return operand(self.form.get("per", "1h"))

    @property
    def level(self) -> str:
        """The level now, as the owner reads it."""
        flowed = f"{self.name}_rate * (now - {self.name}_since) / {self.per}"
        return f"min({operand(self.form['capacity'])}, max(0, {self.name} + {flowed}))"


Stores = Mapping[Read, Store]


def declare(data: Data, problems: list[Problem]) -> Stores:
    """Take the `stores` keys out of the elements, and declare their states with the values at the start."""
    stores = {}
    for owner, element in data["elements"].items():
        for name, form in element.pop("stores", {}).items():
            store = Store(owner, label_of(data, owner), name, form)
            flags = {f"{name}_{mark}": False for mark in store.marks}
            add_to(element, "states", {name: 0, f"{name}_since": 0, f"{name}_rate": 0, **flags}, store.place, problems)
            if faults := list(_faults(Reader(data, owner), store)):
                problems += faults
                continue
            value = Reader(data, owner).at_start
            level = element["states"][name] = value(store.start)
            for mark, height in store.marks.items():
                element["states"][f"{name}_{mark}"] = value(f"{level} {_side(mark)} {operand(height)}")
            stores[Read(owner, name, True)] = store
    return stores


def _faults(reader: Reader, store: Store) -> Iterator[Problem]:
    form, place = store.form, store.place
    heights = {("capacity",): form["capacity"], ("start",): form.get("start", 0)}
    most = float("inf")
    for keys, height in (heights | {("thresholds", k): v for k, v in form.get("thresholds", {}).items()}).items():
        try:
            if any(read.is_state for read in reader.reads(height)):
                raise ExpressionError("reads a state, but must be fixed; use a number or a parameter")
            if isinstance(value := reader.at_start(height), str) or not 0 <= value <= most:
                raise ExpressionError("is not a number from 0 to the capacity")
            most = value if keys == ("capacity",) else most
        except ExpressionError as error:
            yield problem((*place, *keys), f"{quote(height)} {error}")
    if float(plain(form.get("per", 1))) <= 0:
        yield problem((*place, "per"), "the unit of time must be longer than 0")
    for mark in form.get("thresholds", {}).keys() & {"empty", "full", "rate", "since", "flows", "begins"}:
        yield problem((*place, "thresholds", mark), f'a store keeps the name "{mark}" for itself; choose another')
    for mark in form.get("then", {}).keys() - store.marks.keys():
        yield problem((*place, "then", mark), f'there is no mark "{mark}"; choose from {", ".join(store.marks)}')


def read_as_now(data: Data, stores: Stores, problems: list[Problem]) -> None:
    """Make whatever reads a level read its present value, and whatever sets one start a new stretch."""

    def present(reader: Reader, read: Read) -> str | None:
        if read not in stores:
            return None
        level = stores[read].level
        return level if reader.element == read.element else str(Reader(data, read.element).rewritten(level, _in_full))

    def rewrite(reader: Reader, holder: Data, key: str) -> None:
        if key in holder:
            holder[key] = reader.rewritten(holder[key], partial(present, reader))

    for reader, outcome in outcomes_in(data):
        edges = outcome.get("schedule", ())
        for holder, key in [(outcome, "when"), (outcome, "probability"), *effects_of(outcome)]:
            rewrite(reader, holder, key)
        for edge in edges:
            target, _, prompt = edge["prompt"].partition(".")
            takes = data["elements"].get(target, {}).get("prompts", {}).get(prompt, {}).get("takes", ())
            rewrite(reader, edge, "when")
            rewrite(Reader(data, target, takes), edge, "only_if")
        for name in [name for name in outcome.get("set", ()) if Read(reader.element, name, True) in stores]:
            outcome["set"][f"{name}_since"] = "now"
            moved = {"prompt": f"{reader.element}.{name}_flows", "priority": FLOW}
            outcome["schedule"] = [*outcome.get("schedule", ()), moved]
    whole = Reader(data)
    for scenario in data.get("scenarios", {}).values():
        rewrite(whole, scenario, "stop_when")
    for name, metric in data.get("metrics", {}).items():
        for term in (t for key in ("value", "integral", "breakdown") for t in metric.get(key, {}).values()):
            if "integral" not in metric:
                term[:] = [whole.rewritten(addend, partial(present, whole)) for addend in term]
            elif any(read in stores for addend in term for read in whole.reads(addend)):
                problems.append(problem(("metrics", name), "an integral cannot read a store's level; use a threshold"))


def _in_full(read: Read) -> str | None:
    return f"{read.element}.{read.name}" if read.element else None


def expand(data: Data, stores: Stores, problems: list[Problem]) -> tuple[list[Follower], list[tuple[str, int]]]:
    """Give each store its prompts. Returns what follows the rates, and what each scenario begins with."""
    followers: list[Follower] = []
    for store in stores.values():
        reader, element, name = Reader(data, store.owner), data["elements"][store.owner], store.name
        if faults := list(_faults_in_rates(reader, store, stores)):
            problems += faults
            continue
        # A run may change the parameter that gives the first level; a scenario that sets the level itself wins.
        first = f"{operand(store.start)} if {name} == {element['states'][name]}"
        prompts = {
            f"{name}_begins": _flowing(store, f"{first} else {name}", "begins"),
            f"{name}_flows": _flowing(store, store.level, "changes"),
        }
        for mark in store.marks:
            named = store.form.get("then", {}).get(mark, ())
            then = reactions(data, store.owner, named, (*store.place, "then", mark), problems)
            prompts[f"{name}_{mark}"] = _passing(store, mark, then)
        add_to(element, "prompts", prompts, store.place, problems)
        edge = {"prompt": f"{store.owner}.{name}_flows", "priority": FLOW, "only_if": f"{name}_rate != {store.net}"}
        followers.append((reader.reads(store.net), edge))
        if others := [read for height in store.marks.values() for read in reader.reads(height)]:
            followers.append((others, edge))
    return followers, [(f"{store.owner}.{store.name}_begins", FLOW + 1) for store in stores.values()]


def _faults_in_rates(reader: Reader, store: Store, stores: Stores) -> Iterator[Problem]:
    for key in ("in", "out"):
        rate = store.form.get(key, 0)
        try:
            if any(read in stores for read in reader.reads(rate)):
                raise ExpressionError("reads a level, which changes all the time; use a threshold")
            if isinstance(reader.at_start(rate), str):
                raise ExpressionError("is text, not a rate")
        except ExpressionError as error:
            yield problem((*store.place, key), f"{quote(rate)} {error}")


def _side(mark: str) -> str:
    return ">=" if mark == "full" else "<="


def _flowing(store: Store, level: str, what: str) -> Data:
    name = store.name
    checks = [{"prompt": f"{store.owner}.{name}_{mark}", "priority": MARK} for mark in store.marks]
    sets = {name: level, f"{name}_since": "now", f"{name}_rate": store.net}
    says = f"the flow of {store.label}'s {name.replace('_', ' ')} {what}"
    return {
        "quiet": True,
        "says": says,
        "outcomes": {what: {"says": says, "set": sets, "schedule": [*checks, *_ahead(store)]}},
    }


def _ahead(store: Store) -> Iterator[Data]:
    """Yield an edge for when the level will be at each mark. If the rate changes first, the notice finds nothing."""
    for mark, height in store.marks.items():
        gap, rate = f"({operand(height)} - {store.name})", f"{store.name}_rate"
        when, after = f"{gap} * {rate} > 0", f"{gap} * {store.per} / {rate}"
        yield {"prompt": f"{store.owner}.{store.name}_{mark}", "when": when, "after": after, "priority": MARK}


def _passing(store: Store, mark: str, then: list[Data]) -> Data:
    name, height, flag = store.name, operand(store.marks[mark]), f"{store.name}_{mark}"
    tick = f"{name}_rate * {_TICK} / {store.per}"
    within = f"{store.level} + {tick} {_side(mark)} {height}"
    level = f"{height} if abs({store.level} - {height}) <= abs({tick}) else {store.level}"
    words, state = name.replace("_", " "), mark.replace("_", " ")
    outcomes = {
        "reached": (f"finds its {words} {state}", f"not {flag} and {within}", True, then),
        "left": (f"finds its {words} no longer {state}", f"{flag} and not {within}", False, []),
    }
    return {
        "says": f"may find its {words} {state}",
        "outcomes": {
            key: {
                "says": says,
                "when": when,
                "set": {flag: value, name: level, f"{name}_since": "now"},
                "schedule": [*_ahead(store), *edges],
            }
            for key, (says, when, value, edges) in outcomes.items()
        },
    }
