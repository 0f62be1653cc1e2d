"""Adds a typed component to a model that is already expanded, and makes its neighbours react to it.

The typed elements are expanded twice, without the newcomer and with it. Only the difference is applied to the
model, so whatever people have changed in it stays.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from whatelse.errors import InputError, Problem, suggest
from whatelse.library import building, keys, studies
from whatelse.library.assets import assets_in
from whatelse.library.catalogue import Catalogue, ComponentType, catalogue, words
from whatelse.library.network import Network, wire
from whatelse.library.wiring import COMPONENT, as_typed
from whatelse.model import keys as core
from whatelse.model.checks import check
from whatelse.model.data import Data, from_data, piece_to_data, to_data
from whatelse.model.definition import Model
from whatelse.model.shapes import MapOf
from whatelse.model.values import Value

_ABSENT: Any = object()
Names = str | Sequence[str]


def attach(
    model: Model,
    name: str,
    type: str,
    *,
    label: str | None = None,
    fed_from: Names = (),
    feeds: Names = (),
    connect: Mapping[str, Names] | None = None,
    parameters: Mapping[str, Value] | None = None,
) -> Model:
    """Return the checked model with one more component. Raises InputError with everything that is wrong.

    Where it is fed from A and feeds B, and A fed B, it goes between them. Each key of `connect` is a port of its
    own, or else the port at which the elements named get it: `{"crew": ["gen_1"]}` for a new technician.
    A crew or a watcher that serves every asset serves the new one too.
    """
    problems: list[Problem] = []
    known = catalogue().adding(keys.LIBRARY.clean(model.sections.get("types", {}), (), problems), (), problems)
    if name in model.elements:
        raise InputError(f'there is already an element "{name}"; choose another name')
    if (kind := known.types.get(type) or known.types.get("_".join(words(type))) or known.match(type)) is None:
        raise InputError(f'there is no type "{type}"{suggest(type, known.types)}')
    before, after = _typed(model, known), _typed(model, known)
    own_ports: Data = {}
    for port, others in (connect or {}).items():
        if port in kind.template.get("ports", ()):
            own_ports[port] = _listed(others)
        else:
            for other in _neighbours(others, after, model):
                other["connect"][port] = [name]
    own_ports = _site_wide(before, known, kind) | own_ports
    if (fed_from or feeds) and not kind.is_asset:
        offered = ((port, each) for each in known.types.values() for port in each.template.get("ports", ()))
        ports = (port for port, each in offered if kind.fits(port, each))
        raise InputError(f"a {kind.name} neither feeds nor is fed; connect it, as in {next(ports, 'PORT')}=ELEMENT")
    upstream = _listed(fed_from)
    _neighbours(upstream, after, model)
    for other in _neighbours(feeds, after, model):
        _feed(other, name, upstream)
    new = {"type": kind.name, "label": label, "fed_from": upstream, "connect": own_ports}
    after |= MapOf(keys.ELEMENT).clean({name: new | {"parameters": dict(parameters or {})}}, ("elements",), problems)
    if problems:
        raise InputError(*problems)
    old, network = _expanded(model, before, known, (), [])
    fed = {fed for _, fed, _ in network.feeds} | set(_listed(feeds))
    expanded, network = _expanded(model, after, known, network.sources - fed, problems)
    data = _merged(old, to_data(replace(model, sections={})), expanded)
    studies.join(data, name, kind, network)
    attached = from_data(core.MODEL.clean(data, (), problems) | {"sections": model.sections}, problems)
    if problems := problems or check(attached):
        raise InputError(*problems)
    return attached


def _listed(names: Names) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _site_wide(typed: Data, known: Catalogue, kind: ComponentType) -> Data:
    """Return the crew and the watcher that all the site's assets have, and that a new one therefore has too."""

    def served(each: ComponentType) -> bool:
        return each.is_asset and each.role != "source"

    ports = [data["connect"] for data in typed.values() if served(known.types[data["type"]])]
    common = (port for port in ("crew", "watcher") if all(own.get(port) == ports[0].get(port) for own in ports))
    return {port: ports[0][port] for port in common if ports[0].get(port)} if len(ports) > 1 and served(kind) else {}


def _typed(model: Model, known: Catalogue) -> Data:
    kinds = {name: known.types.get(str(e.properties.get(COMPONENT))) for name, e in model.elements.items()}
    typed = {name: as_typed(model.elements[name], kind.conditions) for name, kind in kinds.items() if kind}
    # A neighbour may have been removed since.
    for data in typed.values():
        data["needs"] = [other for other in data["needs"] if other in typed]
        data["fed_from"] = {c: [o for o in others if o in typed] for c, others in data["fed_from"].items()}
        data["connect"] = {p: [o for o in others if o in kinds] for p, others in data["connect"].items()}
    return typed


def _neighbours(names: Names, typed: Data, model: Model) -> list[Data]:
    for name in _listed(names):
        if name not in model.elements:
            raise InputError(f'there is no element "{name}"{suggest(name, model.elements)}')
        if name not in typed:
            raise InputError(f"{name} has no component type, so it cannot be connected; schedule its prompts instead")
    return [typed[name] for name in _listed(names)]


def _feed(element: Data, name: str, upstream: Collection[str]) -> None:
    feeders = element["fed_from"]
    replaced = [commodity for commodity, others in feeders.items() if any(other in upstream for other in others)]
    for commodity in replaced or [""]:
        feeders[commodity] = [*(other for other in feeders.get(commodity, ()) if other not in upstream), name]


def _expanded(
    model: Model, typed: Data, known: Catalogue, sources: Collection[str], problems: list[Problem]
) -> tuple[Data, Network]:
    elements: Data = {name: {} for name in model.elements} | typed
    assets = assets_in(elements, known, problems)
    network = wire(assets, also_sources=sources)
    scenarios: Data = {name: {} for name in model.scenarios}
    data = {"name": model.name, "parameters": dict(model.parameters), "elements": elements, "scenarios": scenarios}
    return piece_to_data(building.from_assets(data, assets, network, problems)[0]), network


def _merged(before: Any, current: Any, after: Any) -> Any:
    """Return `current` with the changes that lead from `before` to `after`."""
    if before == after:
        return current
    if before == current:
        return after
    present = [each for each in (before, current, after) if each is not _ABSENT]
    if current is _ABSENT and isinstance(before, dict) and not isinstance(after, list):
        return _ABSENT  # someone removed it
    if all(isinstance(each, dict) for each in present):
        before, current, after = ({} if each is _ABSENT else each for each in (before, current, after))
        items = {k: _merged(*(e.get(k, _ABSENT) for e in (before, current, after))) for k in current | after}
        return {key: item for key, item in items.items() if item is not _ABSENT}
    if all(isinstance(each, list) for each in present):
        before, current, after = ([] if each is _ABSENT else each for each in (before, current, after))
        kept = [item for item in current if item in after or item not in before]
        return kept + [item for item in after if item not in before and item not in kept]
    # An expression that someone added to, such as a further condition, keeps the addition.
    if all(isinstance(each, str) for each in (before, current, after)) and before in current:
        return current.replace(before, after)
    return current if after is _ABSENT else after
