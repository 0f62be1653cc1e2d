"""Turns the tables of a facility inventory into a model, and says what was assumed on the way."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from whatelse.errors import InputError, Problem
from whatelse.library import building, studies
from whatelse.library.assets import NEED, assets_in
from whatelse.library.catalogue import Catalogue
from whatelse.library.naming import name_for
from whatelse.library.network import wire
from whatelse.model.checks import check
from whatelse.model.data import Data
from whatelse.model.definition import Model
from whatelse.model.shapes import is_one_line
from whatelse_loaders.inventories import previews, settings, supply
from whatelse_loaders.inventories.columns import Layout
from whatelse_loaders.inventories.entries import entries_of
from whatelse_loaders.inventories.headers import ROLES
from whatelse_loaders.inventories.kinds import Kinds
from whatelse_loaders.inventories.layouts import layouts_of
from whatelse_loaders.inventories.metrics import metrics
from whatelse_loaders.inventories.notes import Notes
from whatelse_loaders.inventories.options import Options
from whatelse_loaders.inventories.previews import Preview
from whatelse_loaders.inventories.register import Listed, Register
from whatelse_loaders.inventories.sources import tables_in


def load(paths: Sequence[Path], name: str | None, known: Catalogue, options: Options) -> tuple[Model, list[str]]:
    """Return the checked model of an inventory, and the warnings. Raises InputError with every bad row."""
    reading = _Reading(paths, name, known, options)
    return reading.model(), reading.warnings()


def preview(paths: Sequence[Path], name: str | None, known: Catalogue, options: Options) -> Preview:
    """Return how an inventory is read, as far as it can be."""
    reading = _Reading(paths, name, known, options)
    problems: tuple[Problem, ...] = ()
    try:
        elements = len(reading.model().elements)
    except InputError as error:
        elements, problems = 0, error.problems
    tables = tuple(previews.table_read(layout, known) for layout in reading.layouts)
    choices = ROLES, tuple(sorted(known.types))
    return Preview(reading.name, elements, tables, reading.kinds.read(), *choices, tuple(reading.warnings()), problems)


class _Reading:
    """One pass over an inventory. What it found stays here even if an error stops it."""

    def __init__(self, paths: Sequence[Path], name: str | None, known: Catalogue, options: Options) -> None:
        self._paths, self._known, self._options = paths, known, options
        self._notes = Notes(options.lenient)
        self._defaults: list[str] = []
        self.name = _default_name(paths) if name is None else name
        self.kinds = Kinds(known, options.types)
        self.layouts: list[Layout] = []

    def warnings(self) -> list[str]:
        return [*self._notes.warnings, *self._defaults, *self._notes.details]

    def model(self) -> Model:
        listed, notes, two_way = self._listed(), self._notes, self._options.two_way
        elements = {name: _element(each) for name, each in listed.items()}
        problems: list[Problem] = []
        assets = assets_in(elements, self._known, problems)
        network = wire(assets, two_way)
        equipment = [each for each in listed.values() if each.type.is_asset]
        consumers = supply.consumers(equipment, network, two_way, notes)
        utilities = supply.utilities(equipment, network, notes)
        supply.note_doubts(listed, assets, network, two_way, notes)
        selector = name_for(studies.ANY_FAILURE, listed)
        repaired = {e.name: "crew" in e.ports or "repair_time" in e.entry.parameters for e in equipment}
        data = {
            "name": self.name,
            "parameters": dict(studies.PARAMETERS),
            "elements": elements | {selector: studies.selector(selector, {e.name: e.entry.id for e in equipment})},
            "metrics": metrics(consumers),
            "scenarios": {
                "utility_outage": studies.utility_outage(utilities, repaired),
                studies.ANY_FAILURE: studies.any_failure(selector),
            },
            "assumptions": notes.assumptions,
            "sections": building.kept_types(self._known),
        }
        model, self._defaults = building.from_assets(data, assets, network, problems)
        if problems := problems + check(model):
            raise InputError(*(replace(problem, file=str(self._paths[0])) for problem in problems))
        return model

    def _listed(self) -> dict[str, Listed]:
        notes, options = self._notes, self._options
        self.layouts, named = layouts_of(tables_in(self._paths, options, notes), options, self._known, notes)
        notes.raise_errors()
        used = sorted((each for each in self.layouts if each.roles), key=Layout.lists_only_feeds)
        register = Register(self.kinds, notes)
        register.fill(
            item for each in used for item in entries_of(each, named, len(used) > 1, self._known, options, notes)
        )
        self.kinds.report(notes)
        listed = list(register.listed.values())
        settings.apply(listed, notes)
        supply.note_unread_columns(used, listed, notes)
        notes.raise_errors()
        if not any(each.type.is_asset for each in listed):
            raise InputError(Problem("there is a header, but no row with an asset", file=str(self._paths[0])))
        return register.listed


def _default_name(paths: Sequence[Path]) -> str:
    first = paths[0].resolve() if paths else Path()
    name = first.name if first.is_dir() else first.parent.name if len(paths) > 1 else paths[0].stem if paths else ""
    return "".join(letter if is_one_line(letter) and letter != "@" else "_" for letter in name).strip() or "inventory"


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
