"""Turns the tables of a facility inventory into a model, and says what was assumed on the way."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from whatelse.errors import InputError, Problem
from whatelse.library import building
from whatelse.library.assets import NEED, Asset, assets_in
from whatelse.library.catalogue import Catalogue
from whatelse.library.commodities import POWER
from whatelse.library.network import Network, wire
from whatelse.model.checks import check
from whatelse.model.data import Data
from whatelse.model.definition import Model
from whatelse_loaders import columns, studies
from whatelse_loaders.entries import entries_of
from whatelse_loaders.notes import Notes, some
from whatelse_loaders.previews import ColumnRead, Preview, TableRead, TypeRead
from whatelse_loaders.register import Listed, Register, name_for
from whatelse_loaders.tables import read_table


@dataclass(frozen=True)
class Options:
    """How to read an inventory: headers by role, types by text, and the flags of the same names."""

    columns: Mapping[str, str] = field(default_factory=dict)
    types: Mapping[str, str] = field(default_factory=dict)
    two_way: bool = False
    lenient: bool = False


def load(paths: Sequence[Path], name: str | None, known: Catalogue, options: Options) -> tuple[Model, list[str]]:
    """Return the checked model of an inventory, and the warnings. Raises InputError with every bad row."""
    if not paths:
        raise InputError("give at least one file")
    notes = Notes(options.lenient)
    listed = _read(list(dict.fromkeys(paths)), known, options, notes)
    elements = {name: _element(each) for name, each in listed.items()}
    problems: list[Problem] = []
    assets = assets_in(elements, known, problems)
    network = wire(assets, options.two_way)
    equipment = [each for each in listed.values() if each.type.is_asset]
    consumers = _consumers(equipment, network, options.two_way, notes)
    utilities = _utilities(equipment, network, notes)
    _note_doubts(listed, assets, network, options.two_way, notes)
    picker = name_for("any_failure", listed)
    repaired = {e.name: "crew" in e.ports or "repair_time" in e.entry.parameters for e in equipment}
    data = {
        "name": _default_name(paths) if name is None else name,
        "parameters": {"duration": "24h", "failures": 1},
        "elements": elements | {picker: studies.selector(picker, equipment)},
        "metrics": studies.metrics(consumers),
        "scenarios": studies.scenarios(picker, utilities, repaired),
    }
    model, defaults = building.from_assets(data | {"assumptions": notes.assumptions}, assets, network, problems)
    if problems := problems + check(model):
        raise InputError(*(replace(problem, file=str(paths[0])) for problem in problems))
    return model, notes.warnings + defaults


def preview(paths: Sequence[Path], name: str | None, known: Catalogue, options: Options) -> Preview:
    """Return how an inventory would be read."""
    model, warnings = load(paths, name, known, options)
    tables, found = [], defaultdict(list)
    for path in paths:
        table = read_table(path, partial(columns.header_score, chosen=options.columns))
        roles = {c.place: (role, c.unit) for role, cs in columns.roles_of(table, options.columns).items() for c in cs}
        read = tuple(ColumnRead(h, *roles.get(p, ("ignore", "")), "") for p, h in enumerate(table.header.cells))
        tables.append(TableRead(table.file, "assets", table.header.line, len(table.rows), read))
    for each in _read(paths, known, options, Notes(options.lenient)).values():
        found[each.entry.type_text, each.type.name].append(each.entry.id)
    types = tuple(TypeRead(*key, key[1] != "equipment", len(ids), tuple(ids[:3])) for key, ids in found.items())
    choices = (*columns.HEADERS, "ignore"), tuple(known.types)
    return Preview(model.name, len(model.elements), tuple(tables), types, *choices, tuple(warnings), ())


def _read(paths: Sequence[Path], known: Catalogue, options: Options, notes: Notes) -> dict[str, Listed]:
    tables = [read_table(path, partial(columns.header_score, chosen=options.columns)) for path in paths]
    columns.check_choices(tables, options.columns)
    register = Register(known, options.types, len(tables) > 1, notes)
    register.fill(
        item for table in tables for item in entries_of(table, columns.roles_of(table, options.columns), notes)
    )
    notes.raise_errors()
    if not any(each.type.is_asset for each in register.listed.values()):
        raise InputError(Problem("there is a header, but no row with an asset", file=tables[0].file))
    return register.listed


def _default_name(paths: Sequence[Path]) -> str:
    name = paths[0].stem if len(paths) == 1 else paths[0].resolve().parent.name
    return "".join(letter if letter.isprintable() and letter != "@" else "_" for letter in name).strip() or "inventory"


def _element(listed: Listed) -> Data:
    fed_from = defaultdict(list)
    for feeder, commodity in listed.feeds:
        fed_from[commodity].append(feeder.name)
    return {
        "type": listed.type.name,
        "label": listed.entry.id,
        "needs": fed_from.pop(NEED, []),
        "fed_from": fed_from,
        "connect": {port: [person.name for person in people] for port, people in listed.ports.items()},
        "parameters": listed.entry.parameters,
        "properties": listed.entry.properties,
    }


def _consumers(equipment: Sequence[Listed], network: Network, two_way: bool, notes: Notes) -> list[Listed]:
    if loaded := [each for each in equipment if "load" in each.entry.parameters]:
        if odd := [each for each in loaded if each.type.role in ("source", "standby")]:
            _assume(notes, odd, "These supply power but have a load, so they count as consumers; is it their rating?")
        if unrated := [
            each for each in equipment if each.type.role == "consumer" and "load" not in each.entry.parameters
        ]:
            _assume(notes, unrated, "These have no load, so their outages are not counted")
        return loaded
    feeders = {feeder.name for each in equipment for feeder, _ in each.feeds}
    found = [each for each in equipment if not (network.downstream[each.name] if two_way else each.name in feeders)]
    _assume(notes, found, "No loads are given, so the consumers are the assets that feed nothing")
    return found


def _utilities(equipment: Sequence[Listed], network: Network, notes: Notes) -> list[str]:
    sources = [
        each for each in equipment if each.name in network.sources and each.type.role not in ("standby", "store")
    ]
    unsaid = [each for each in sources if each.type.role not in ("source", "need")]
    _assume(notes, unsaid, "Nothing feeds these, so they are sources that work until they fail")
    found = [each.name for each in sources if POWER in network.gives.get(each.name, each.type.gives)]
    if not found:
        notes.warn(
            equipment[0].entry.spot, "no asset is a utility supply of power, so nothing is lost in utility_outage"
        )
    return found


def _note_doubts(
    listed: Mapping[str, Listed], assets: Mapping[str, Asset], network: Network, two_way: bool, notes: Notes
) -> None:
    prime = [each for name, each in listed.items() if name in network.prime]
    _assume(
        notes, prime, "Nothing downstream of these has another feed, so they supply from the start, with no time limit"
    )
    idle = {name for names in network.standby.values() for name in names} - network.working
    waiting = list(idle)
    for name in waiting:
        waiting += (new := set(network.downstream[name]) - network.working - idle)
        idle |= new
    cut_off = [listed[name] for name in network.feeders if name not in network.working and name not in idle]
    if cut_off:
        share = f"{len(cut_off):,} of the {len(network.feeders):,} assets"
        share = f"Most of the inventory, {share}, is" if 2 * len(cut_off) > len(network.feeders) else f"{share} are"
        reached = 0 if two_way else len(wire(assets, True).working & {each.name for each in cut_off})
        advice = f" (--two-way would reach {reached:,} of them)" if reached else ""
        _assume(notes, cut_off, f"{share} cut off from every source as written{advice}")
    on_standby = [each for name, each in listed.items() if name in idle and "load" in each.entry.parameters]
    _assume(notes, on_standby, "These are fed only by standby supply, so they count as unserved until it starts")
    unused = [
        each
        for each in listed.values()
        if "runtime" in each.entry.parameters.keys() - each.type.template.get("parameters", {}).keys()
    ]
    _assume(notes, unused, "These have a runtime, which their type does not use (--type can make one a ups or a tank)")


def _assume(notes: Notes, about: Sequence[Listed], message: str) -> None:
    if about:
        notes.assume(about[0].entry.spot, f"{message}: {some([each.entry.id for each in about])}")
