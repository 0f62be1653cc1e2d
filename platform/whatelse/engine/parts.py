"""Finds the parts of a model that cannot affect one another, and what joins them where there is only one."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from whatelse.engine.program import is_volatile
from whatelse.engine.setup import Part, Setup
from whatelse.model import expressions
from whatelse.model.definition import Expression, element_of
from whatelse.model.scope import Scope

_CANDIDATES = 5  # the best connected elements, tried in turn as the one that joins the rest

Links = dict[str, set[str]]


class Influence:
    """Who can affect whom in a scenario, judged from the prompts that its calendar can lead to."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        model = setup.model
        reachable = _reachable(setup)
        self._written = {
            f"{element_of(name)}.{state}"
            for names in reachable.values()
            for name in names
            for state in model.outcomes[name].sets
        }
        self.sources: Links = {element_of(prompt): set() for prompt in reachable}
        for prompt, names in reachable.items():
            for name in names:
                self._add_outcome(name, Scope(model, prompt))
        self.choosers = {element_of(prompt) for prompt, names in reachable.items() if len(names) > 1}
        targets: Links = defaultdict(set)
        for element, sources in self.sources.items():
            for source in sources:
                targets[source].add(element)
        self.variable = _closure(self.choosers, targets)
        self.addend_reads = [self._reads(addend.parsed.names, Scope(model)) for addend in setup.addends]

    def _add_outcome(self, name: str, scope: Scope) -> None:
        outcome, own = scope.model.outcomes[name], element_of(name)
        self.sources[own] |= self._read_by((outcome.when, outcome.probability, *outcome.sets.values()), scope)
        for edge in outcome.schedule:
            # What an edge reads decides only its target's notice, so the scheduling element stays uninfluenced.
            sources = self.sources[element_of(edge.prompt)]
            sources.add(own)
            sources |= self._read_by((edge.when, edge.after, *edge.attributes.values()), scope)
            sources |= self._read_by((edge.only_if,), Scope(scope.model, edge.prompt))

    def _read_by(self, written: Iterable[Expression | None], scope: Scope) -> set[str]:
        return self._reads((name for e in written if isinstance(e, str) for name in expressions.parse(e).names), scope)

    def _reads(self, names: Iterable[str], scope: Scope) -> set[str]:
        references = filter(None, map(scope.resolve, names))
        return {r.element for r in references if r.kind == "state" and r.full_name in self._written}

    def links(self, metrics: bool = True) -> Links:
        """Return, both ways, the ties between elements whose behaviour differs from timeline to timeline."""
        links: Links = {element: set() for element in self.setup.model.elements if element in self.variable}
        stars = [(element, self.sources[element]) for element in links]
        if metrics:
            stars += [(min(read), read) for reads in self.addend_reads if (read := reads & self.variable)]
        for centre, others in stars:
            for other in others & self.variable:
                links[centre].add(other)
                links[other].add(centre)
        return links


def split(setup: Setup) -> list[Part]:
    """Return the independent parts of a model: the whole of it, where there is any doubt."""
    if _sees_everything(setup):
        return [setup.whole]
    influence = Influence(setup)
    groups = list(_groups(influence.links()))
    if len(groups) < 2:
        return [setup.whole]
    home = {element: number for number, group in enumerate(groups) for element in group}
    addends: list[list[int]] = [[] for _ in groups]
    for number, reads in enumerate(influence.addend_reads):
        owner = next((home[element] for element in reads if element in home), 0)
        addends[owner].append(number)
        groups[owner] |= reads
    groups = [_closure(group, influence.sources) for group in groups]
    groups[0] |= _closure(influence.sources.keys() - set().union(*groups), influence.sources)
    order = {element: number for number, element in enumerate(setup.model.elements)}
    parts, counted = [], set[str]()
    for group, own in zip(groups, addends, strict=True):
        parts.append(Part(tuple(sorted(group, key=order.__getitem__)), tuple(own), frozenset(group & counted)))
        counted |= group
    return parts


def coupling(setup: Setup) -> str | None:
    """Say what keeps a model from falling into parts, if it is one thing: "crew joins 200 buildings"."""
    influence = Influence(setup)

    def pieces(links: Links) -> list[set[str]]:
        return [group for group in _groups(links) if group & influence.choosers]

    links = influence.links()
    whole = pieces(links)
    if (cause := _sees_everything(setup)) and len(whole) > 1:
        return f"{cause} joins {_count(setup, whole)}"
    if len(apart := pieces(influence.links(metrics=False))) > len(whole):
        return f"a metric's term that reads several elements joins {_count(setup, apart, len(whole))}"
    hubs = sorted(links, key=lambda element: -len(links[element]))[:_CANDIDATES]
    without = {hub: pieces({e: others - {hub} for e, others in links.items() if e != hub}) for hub in hubs}
    hub = max(without, key=lambda element: len(without[element]), default=None)
    if hub is None or len(without[hub]) <= len(whole):
        return None
    return f"{setup.model.label(hub)} joins {_count(setup, without[hub], len(whole))}"


def _count(setup: Setup, groups: list[set[str]], before: int = 1) -> str:
    """Call the groups buildings where that is what the model's properties or its metrics' terms call them."""
    model, count = setup.model, len(groups) - before + 1
    buildings = [{model.elements[element].properties.get("building") for element in group} for group in groups]
    terms = Counter(term.rstrip("0123456789_") for metric in model.metrics.values() for term in metric.terms)
    if all(len(own - {None}) == 1 for own in buildings) and len(set().union(*buildings) - {None}) == len(groups):
        return f"{count:,} buildings"
    noun = next((word for word, times in terms.items() if word.isalpha() and times == len(groups)), None)
    return f"{count:,} {noun}s" if noun else f"{count:,} groups of elements"


def _sees_everything(setup: Setup) -> str | None:
    if setup.scenario.stop_when is not None or setup.scenario.stop_on:
        return "the scenario's stop condition"
    if setup.couplings:
        return f"the federate {next(iter(setup.couplings))}"
    volatile = next((addend for addend in setup.addends if is_volatile(setup, addend)), None)
    return f"the metric {volatile.place[1]}" if volatile else None


def _reachable(setup: Setup) -> dict[str, list[str]]:
    """Return each prompt that the calendar can lead to, with its enabled outcomes."""
    model, found = setup.model, dict[str, list[str]]()
    waiting = [entry.prompt for entry in setup.scenario.calendar] + [f"{name}.start" for name in setup.couplings]
    while waiting:
        if (prompt := waiting.pop()) not in found:
            names = (f"{prompt}.{name}" for name in model.prompts[prompt].outcomes)
            found[prompt] = [name for name in names if name not in setup.disabled]
            waiting += [edge.prompt for name in found[prompt] for edge in model.outcomes[name].schedule]
    return found


def _groups(links: Links) -> Iterator[set[str]]:
    seen: set[str] = set()
    for element in links:
        if element not in seen:
            group = _closure([element], links)
            seen |= group
            yield group


def _closure(start: Iterable[str], links: Links) -> set[str]:
    found = set(start)
    waiting = list(found)
    while waiting:
        new = links[waiting.pop()] - found
        found |= new
        waiting += new
    return found
