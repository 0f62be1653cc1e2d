"""Imports fault trees and event trees in the Open-PSA Model Exchange Format.

Each basic event becomes an element that `works` or `fails`, and each top event or initiating event a scenario that
asks them in turn. A notice carries only the number of its `case`, which stands for what is still undecided, so the
engine shares the futures of timelines, and a run is as small as a decision diagram.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from whatelse.errors import InputError, Problem
from whatelse.model.checks import check
from whatelse.model.definition import Model
from whatelse_loaders.open_psa.chains import Chains, Stop
from whatelse_loaders.open_psa.logic import MOST_NODES, Logic
from whatelse_loaders.open_psa.names import Definition, Definitions
from whatelse_loaders.open_psa.numbers import Numbers
from whatelse_loaders.open_psa.tags import Tag, read_xml
from whatelse_loaders.open_psa.writer import Writer


def load(paths: Sequence[Path], name: str | None = None) -> tuple[Model, list[str]]:
    """Return the model that some files make together, and what was assumed or left aside."""
    warnings: list[str] = []
    roots = [read_xml(path, warnings) for path in dict.fromkeys(paths)]
    definitions = Definitions(roots)
    chains = Chains(definitions, Logic(definitions), Numbers(definitions))
    starts = {start: _lay_out(chains, start) for start in _starts(definitions)}
    for gate in definitions.of("gate"):
        with _within_limits(gate):
            chains.logic.event(gate)  # a loop of gates has no top, and would otherwise pass unseen
    if not starts:
        roots[0].fail("has no gate, and no initiating event with an event tree; import the files that hold them too")
    writer = Writer(chains, starts)
    model = writer.model(name or paths[0].stem, roots[0].label or None)
    if problems := check(model):
        raise InputError(*(Problem(problem.message, file=str(paths[0])) for problem in problems))
    return model, [*warnings, *model.assumptions, *writer.warnings()]


def _starts(definitions: Definitions) -> list[Definition]:
    """Return the initiating events, and then the top events: the gates that nothing refers to."""
    used = set()
    for definition in definitions.all:
        scope = (definition.tag["name"],) if definition.kind == "event-tree" else definition.scope
        references = (tag for tag in _within(definition.tag) if tag.kind in ("gate", "event"))
        used |= {definitions.get(tag.kind, tag["name"], scope) for tag in references}
    initiators = [each for each in definitions.of("initiating-event") if "event-tree" in each.tag.attributes]
    return initiators + [gate for gate in definitions.of("gate") if gate not in used]


def _within(tag: Tag) -> Iterator[Tag]:
    for child in tag.children:
        yield child
        yield from _within(child)


def _lay_out(chains: Chains, start: Definition) -> Stop:
    with _within_limits(start):
        return chains.fault_tree(start) if start.kind == "gate" else chains.event_tree(start)


@contextmanager
def _within_limits(start: Definition) -> Iterator[None]:
    try:
        yield
    except RecursionError:
        start.tag.fail("is too deep: the limit is about 300 levels of gates, or 900 events that bear on one another")
    except RuntimeError:
        start.tag.fail(f"is too large: the limit of its decision diagram is {MOST_NODES:,} nodes")
