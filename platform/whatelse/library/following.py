"""Makes a prompt follow the states that it reads, and gives a short form its place in an element."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from whatelse.errors import Place, Problem, suggest
from whatelse.library.reading import Read, label_of, outcomes_in
from whatelse.model.data import Data
from whatelse.model.shapes import problem

# Priorities. What follows from a change is settled before anything else that is due at the same instant.
DERIVED = 900_000
FLOW = 800_000
MARK = 700_000

Follower = tuple[Sequence[Read], Data]
"""What a prompt reads, and the edge that schedules it."""


def follow(data: Data, followers: Sequence[Follower]) -> None:
    """Add each edge to every outcome that sets something that it reads."""
    edges: dict[tuple[str, str], list[Data]] = defaultdict(list)
    for reads, edge in followers:
        for read in dict.fromkeys(reads):
            edges[read.element, read.name].append(edge)
    linked = set()
    for reader, outcome in outcomes_in(data):
        found = {e["prompt"]: e for state in outcome.get("set", ()) for e in edges.get((reader.element, state), ())}
        if found:
            outcome["schedule"] = [*outcome.get("schedule", ()), *map(dict, found.values())]
            linked |= {(reader.element, prompt) for prompt in found}
    # An element that never changes what is read is a dependency all the same, and the network must show it.
    for reads, edge in followers:
        for other in dict.fromkeys(read.element for read in reads):
            if other not in ("", edge["prompt"].partition(".")[0]) and (other, edge["prompt"]) not in linked:
                prompts = data["elements"][other].setdefault("prompts", {})
                read_by = {"quiet": True, "says": f"{label_of(data, other)} is read", "outcomes": {"as_it_is": {}}}
                for outcome in prompts.setdefault("is_read", read_by).get("outcomes", {}).values():
                    outcome["schedule"] = [*outcome.get("schedule", ()), dict(edge)]


def begin_with(data: Data, prompts: Iterable[tuple[str, int]]) -> None:
    """Put prompts, each with its priority, at the start of every scenario."""
    if entries := [{"prompt": prompt, "priority": priority} for prompt, priority in prompts]:
        for scenario in data.get("scenarios", {}).values():
            scenario["calendar"] = [*scenario.get("calendar", ()), *entries]


def add_to(element: Data, key: str, pieces: Mapping[str, object], place: Place, problems: list[Problem]) -> None:
    """Add states, parameters or prompts to an element, which must not have any of those names."""
    for name in pieces:
        if any(name in element.get(each, ()) for each in ([key] if key == "prompts" else ["states", "parameters"])):
            problems.append(problem(place, f'this needs the name "{name}", which the element has; rename one of them'))
    element[key] = element.get(key, {}) | dict(pieces)


def reactions(data: Data, owner: str, prompts: Sequence[str], place: Place, problems: list[Problem]) -> list[Data]:
    """Return the edges to the prompts that a form names. A bare name is one of the element's own."""
    edges = []
    for written in prompts:
        element, _, name = (full := written if "." in written else f"{owner}.{written}").partition(".")
        theirs = data["elements"].get(element, {}).get("prompts", {})
        if name not in theirs:
            near = suggest(full, [f"{o}.{p}" for o, e in data["elements"].items() for p in e.get("prompts", ())])
            problems.append(problem(place, f'there is no prompt "{full}"{near}'))
        else:
            edges.append({"prompt": full})
    return edges
