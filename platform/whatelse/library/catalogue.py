"""The component types that are known: the built-in ones and the user's, and which one a free text means."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib.resources import files
from typing import Any

from whatelse.errors import Place, Problem, suggest
from whatelse.library import keys
from whatelse.model.data import Data
from whatelse.model.document import Document, parse_document
from whatelse.model.shapes import problem

PLAIN = "equipment"
_WORD = re.compile(r"[A-Z]{2,}s?(?![a-z])|[A-Z]?[a-z]+|[A-Z]|[0-9]+|[^\W\d_]+")


@dataclass(frozen=True, eq=False)
class ComponentType:
    """A type with all that it inherits. `template` holds its `works`, `parameters`, `states` and `prompts`."""

    name: str
    template: Data = field(repr=False)

    @property
    def role(self) -> str:
        return str(self.template.get("role", "plain"))

    @property
    def gives(self) -> Sequence[str]:
        return list(self.template.get("gives", ()))

    @property
    def takes(self) -> Sequence[str]:
        return list(self.template.get("takes", ()))

    @property
    def is_asset(self) -> bool:
        """Whether it works or not, and so can feed and be fed. People do not."""
        return "works" in self.template

    def fits(self, port: str, of: "ComponentType") -> bool:
        """Whether it can be connected at a port of another type: it hears what is sent there, or else it works."""
        sent = {signal for to, signal in of._signals if to == f"${port}"}
        return not sent.isdisjoint(self._heard) if sent else self.is_asset

    @cached_property
    def calls(self) -> set[str]:
        """The signals by which it calls on others: a reserve, a watcher, a crew or a supplier."""
        onward = ("$self", "$loop", "$downstream", "$upstream", "$served", "$users")
        return {signal for to, signal in self._signals if to not in onward}

    @cached_property
    def _heard(self) -> set[str]:
        prompts = self.template.get("prompts", {})
        return {*prompts, *(signal for prompt in prompts.values() for signal in prompt.get("on", ()))}

    @cached_property
    def _signals(self) -> set[tuple[str, str]]:
        outcomes = (
            o for prompt in self.template.get("prompts", {}).values() for o in prompt.get("outcomes", {}).values()
        )
        targets = (edge["prompt"].partition(".") for outcome in outcomes for edge in outcome.get("schedule", ()))
        return {(to, signal) for to, _, signal in targets}

    @cached_property
    def conditions(self) -> frozenset[str]:
        """Every port, parameter and fact that an `if` or an `unless` of the type asks about."""
        return frozenset(_conditions(self.template))


@dataclass(frozen=True)
class Catalogue:
    """Types by name. `added` holds the definitions of those that are not built in."""

    types: Mapping[str, ComponentType]
    added: Data = field(default_factory=dict)

    def adding(self, definitions: Data, place: Place, problems: list[Problem]) -> "Catalogue":
        """Return the catalogue with more types. One may extend another in any order, or the one that it replaces."""
        types, added, waiting = dict(self.types), dict(self.added), dict(definitions)
        while ready := [n for n, d in waiting.items() if d.get("extends") not in waiting.keys() - {n}]:
            for name in ready:
                own = waiting.pop(name)
                if (base := own.get("extends")) and base not in types:
                    problems.append(
                        problem((*place, name, "extends"), f'there is no type "{base}"{suggest(base, types)}')
                    )
                inherited = types[base].template if base in types else {}
                types[name] = ComponentType(name, merged(inherited | ({} if base == name else {"matches": []}), own))
                added[name] = _laid_over(added[name], own) if base == name and name in added else own
        problems += [
            problem((*place, name, "extends"), "these types extend each other in a circle") for name in waiting
        ]
        return Catalogue(types, added)

    def match(self, text: str) -> ComponentType | None:
        """Return the type that a text means. The last word that is known decides: a "generator room" is a room."""
        found = words(text)
        for end in range(len(found), 0, -1):
            last = found[end - 1]
            for start in range(max(end - 4, 0), end):
                for form in (last, last.removesuffix("s"), last.removesuffix("es")):
                    if known := self._phrases.get((*found[start : end - 1], form)):
                        # "Pump equipment" is a pump, so the plain type wins only if nothing else does.
                        return known if known.name != PLAIN else self.match(" ".join(found[:start])) or known
        return None

    @cached_property
    def _phrases(self) -> dict[tuple[str, ...], ComponentType]:
        matches = {words(text): kind for kind in self.types.values() for text in kind.template.get("matches", ())}
        return matches | {words(name): kind for name, kind in self.types.items() if kind.template.get("matches")}


def catalogue(libraries: Sequence[Document] = ()) -> Catalogue:
    """Return the built-in types, with those in the user's files."""
    known = _built_in()
    for document in libraries:
        known = _with_file(known, document)
    return known


def words(text: str) -> tuple[str, ...]:
    """Split text at whatever is not a letter, and at the humps of CamelCase."""
    return tuple(word.lower() for word in _WORD.findall(text))


def merged(base: Any, more: Any) -> Any:
    """Return `more` laid over `base`: mappings are merged key by key, and anything else is replaced."""
    if not (isinstance(base, dict) and isinstance(more, dict)):
        return more
    return base | {key: merged(base.get(key), value) for key, value in more.items()}


def _laid_over(earlier: Data, own: Data) -> Data:
    return dict(merged(earlier, {key: value for key, value in own.items() if key != "extends"}))


def _conditions(piece: Any) -> Iterator[str]:
    for key, value in piece.items() if isinstance(piece, dict) else enumerate(piece):
        if key in ("if", "unless") and isinstance(value, list):
            yield from value
        elif isinstance(value, dict | list):
            yield from _conditions(value)


@cache
def _built_in() -> Catalogue:
    found = sorted(files(__package__).joinpath("types").iterdir(), key=lambda file: file.name)
    documents = [parse_document(file.read_text(encoding="utf-8"), file.name) for file in found]
    together = Document("the built-in types", "", {k: v for d in documents for k, v in d.data.items()})
    return Catalogue(_with_file(Catalogue({}), together).types)


def _with_file(known: Catalogue, document: Document) -> Catalogue:
    problems = list(document.problems)
    definitions = keys.LIBRARY.clean(document.data, (), problems)
    known = known if problems else known.adding(definitions, (), problems)
    if problems:
        raise document.error(problems)
    return known
