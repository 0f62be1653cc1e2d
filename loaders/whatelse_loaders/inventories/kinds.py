"""Decides which component type the text of a row means, and says which texts it had to guess at or did not know."""

import re
from collections import defaultdict
from collections.abc import Mapping

from whatelse.errors import InputError, some, suggest
from whatelse.library.catalogue import PLAIN, Catalogue, ComponentType, words
from whatelse_loaders.inventories.entries import Entry
from whatelse_loaders.inventories.ids import key_of
from whatelse_loaders.inventories.notes import Notes
from whatelse_loaders.inventories.previews import TypeRead

_QUALIFIER = re.compile(r"[,(\[]|(?<=\w)- | (?:for|with|serving|feeding|to|in|at|on|from) ", re.IGNORECASE)
_MOST_ASSUMED = 20
_NO_TYPE = "No type is given (--column type=HEADER says which column has it)"


class Kinds:
    """The types of one inventory."""

    def __init__(self, known: Catalogue, chosen: Mapping[str, str]) -> None:
        self.known = known
        self._chosen: dict[str, ComponentType] = {}
        for text, said in chosen.items():
            name = "_".join(words(said))
            if not (kind := known.types.get(said.strip()) or known.types.get(name) or known.match(said)):
                raise InputError(f'--type {text}={said}: there is no type "{said}"{suggest(name, known.types)}')
            self._chosen[key_of(" ".join(text.split()))] = kind
        self._exact = {
            words(text) for n, kind in known.types.items() for text in (n, *kind.template.get("matches", ()))
        }
        self._matches: dict[str, ComponentType | None] = {}
        self._entries: dict[tuple[str, ComponentType | None], list[Entry]] = defaultdict(list)

    def of(self, entry: Entry) -> ComponentType:
        """Return an entry's type."""
        key = key_of(entry.type_text)
        if (kind := self._chosen.get(key)) is None:
            kind = next(filter(None, map(self._match, entry.meanings or [entry.type_text])), None)
            if kind and not kind.is_asset and (entry.links or entry.meanings or "load" in entry.parameters):
                kind = None  # "Security" that is fed from a board is no person
            if not entry.type_text and entry.parameters.get("load"):
                kind = self.known.types["load"]
        self._entries[key, kind].append(entry)
        return kind or self.known.types[PLAIN]

    def read(self) -> tuple[TypeRead, ...]:
        """Return what became of each text."""
        return tuple(
            TypeRead(e[0].type_text, kind.name if kind else PLAIN, bool(kind), len(e), tuple(x.id for x in e[:3]))
            for (_, kind), e in self._entries.items()
        )

    def report(self, notes: Notes) -> None:
        """Note the texts that are not known, those that were matched by a part, and choices that match no row."""
        unknown = [entries for (_, kind), entries in self._entries.items() if kind is None]
        if many := len(unknown) > _MOST_ASSUMED:
            what = f"{len(unknown):,} types, of {sum(map(len, unknown)):,} assets, are not known"
            notes.assume(unknown[0][0].spot, f"{what}, so these are plain equipment (--dry-run lists them)")
        for entries in unknown:
            text, labels = entries[0].type_text, some([entry.id for entry in entries])
            what = f'The type "{text}" is not known (--type says what it is)' if text else _NO_TYPE
            (notes.detail if many else notes.assume)(entries[0].spot, f"{what}, so these are plain equipment: {labels}")
        matched = [(e[0], kind) for (key, kind), e in self._entries.items() if kind and key and key not in self._chosen]
        if guessed := [
            (entry, kind) for entry, kind in matched if entry.states_type and not self._is_exact(entry.type_text)
        ]:
            listed = ", ".join(f'"{entry.type_text}" as {kind.name}' for entry, kind in guessed[:_MOST_ASSUMED])
            more = "; --dry-run lists the rest" if len(guessed) > _MOST_ASSUMED else ""
            notes.warn(guessed[0][0].spot, f"types are read from their words (--type overrides): {listed}{more}")
        texts = {key: entries[0].type_text for (key, _), entries in self._entries.items()}
        for key in sorted(self._chosen.keys() - texts.keys()):
            notes.warnings.append(f'no row has the type "{key}" that was chosen{suggest(key, texts.values())}')

    def _is_exact(self, text: str) -> bool:
        return any(words(text.removesuffix(ending)) in self._exact for ending in ("", "s", "es"))

    def _match(self, text: str) -> ComponentType | None:
        """What qualifies a noun goes before it, since the last word decides: "Pump, fire" and "UPS for servers"."""
        if text not in self._matches:
            head, *qualifier = _QUALIFIER.split(text, maxsplit=1)
            kind = self.known.match(text if self._is_exact(text) else " ".join([*qualifier, head]))
            # A "security camera" is no guard.
            ending = " ".join(word for word in words(head) if not word.isdigit())
            if (
                kind
                and not kind.is_asset
                and not self._is_exact(ending)
                and not self.known.match(ending.split(" ")[-1])
            ):
                kind = None
            self._matches[text] = kind
        return self._matches[text]
