"""Reads an Open-PSA file as a tree of tags that know their lines. No DTD and no entity is ever followed."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NoReturn
from xml.parsers import expat

from whatelse.errors import InputError, Problem
from whatelse.model.text import decode, read_bytes

LARGEST = 16 * 2**20
DEEPEST = 150
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)["']""")


@dataclass(eq=False)
class Tag:
    """An XML element, without the labels and attributes that only describe it."""

    kind: str
    attributes: dict[str, str]
    file: str
    line: int
    children: list["Tag"] = field(default_factory=list)
    label: str = ""

    def __str__(self) -> str:
        return f'<{self.kind} name="{self.attributes["name"]}">' if "name" in self.attributes else f"<{self.kind}>"

    def __getitem__(self, attribute: str) -> str:
        return self.attributes.get(attribute, "").strip() or self.fail(f'needs the attribute "{attribute}"')

    def problem(self, message: str) -> Problem:
        return Problem(f"{self} {message}", file=self.file, line=self.line)

    def fail(self, message: str) -> NoReturn:
        raise InputError(self.problem(message))

    def only_child(self, what: str) -> "Tag":
        return self.children[0] if len(self.children) == 1 else self.fail(f"must hold exactly one {what}")


def read_xml(path: Path, warnings: list[str]) -> Tag:
    """Return a file's <opsa-mef>, and add to `warnings` if its encoding had to be guessed."""
    parser = expat.ParserCreate()
    trail = [Tag("", {}, str(path), 1)]

    def refuse(message: str) -> NoReturn:
        raise InputError(Problem(message, file=str(path), line=parser.CurrentLineNumber))

    def start(kind: str, attributes: dict[str, str]) -> None:
        if len(trail) > DEEPEST:
            refuse(f"tags are nested more than {DEEPEST} deep")
        trail.append(Tag(kind, attributes, str(path), parser.CurrentLineNumber))

    def text(data: str) -> None:
        if trail[-1].kind == "label":
            trail[-1].label += data

    def end(kind: str) -> None:
        tag = trail.pop()
        if kind == "label":
            trail[-1].label = " ".join(tag.label.split())
        elif kind != "attributes":
            trail[-1].children.append(tag)

    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    parser.StartDoctypeDeclHandler = lambda *_: refuse("a DOCTYPE, with its entities, is not supported; remove it")
    content, guessed = _text(read_bytes(path, LARGEST))
    if guessed:
        warnings.append(f"{path.name} is not in UTF-8, and was read as Windows-1252; check its accented letters.")
    skipped = content[: len(content) - len(content.lstrip())].count("\n")
    declaration, found, rest = content.lstrip().partition("?>")
    try:
        # XML allows nothing before its declaration, so blank lines go behind it, where they keep lines numbered.
        parser.Parse(declaration + found + "\n" * skipped + rest if declaration.startswith("<?xml") else content, True)
    except expat.ExpatError as error:
        message = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
        raise InputError(Problem(message, file=str(path), line=error.lineno)) from None
    root = next(iter(trail[0].children), trail[0])
    return root if root.kind == "opsa-mef" else root.fail("is not <opsa-mef>, so this is no Open-PSA file")


def _text(content: bytes) -> tuple[str, bool]:
    """Text that is not UTF-8 is read in the encoding that it declares."""
    text, guessed = decode(content)
    if guessed and (declared := _DECLARED.match(content)):
        try:
            return content.decode(declared[1].decode()), False
        except (LookupError, ValueError):
            pass
    return text, guessed
