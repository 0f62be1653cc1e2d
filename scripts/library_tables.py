"""Writes the tables of types and defaults in docs/library.md from the library's own data."""

import re
from collections.abc import Iterator
from pathlib import Path

from whatelse.library.catalogue import ComponentType, catalogue
from whatelse.library.keys import DOMAINS, ROLES
from whatelse.library.measures import MEASURES
from whatelse.model.data import Data

PAGE = Path(__file__).parent.parent / "docs/library.md"


def with_tables(page: str) -> str:
    """Return the page with each table between `<!-- name -->` and `<!-- end -->` written afresh."""
    kinds = sorted(catalogue().types.values(), key=lambda kind: DOMAINS.index(kind.template["domain"]))
    tables: dict[str, list[tuple[str, ...]]] = {
        "types": [("Type", "Domain", "Extends", "Further ports", "What it does"), *map(_type_row, kinds)],
        "defaults": [("Type", "Parameter", "Default", "Meaning", "Basis"), *(r for k in kinds for r in _defaults(k))],
        "roles": [("Role", "An element with it"), *((f"`{role}`", text) for role, text in ROLES.items())],
        "measures": [("`measure`", "Unit", "What it is"), *((f"`{n}`", m.unit, m.means) for n, m in MEASURES.items())],
    }

    def table(match: re.Match[str]) -> str:
        header, *rows = tables[match[1]]
        lines = (f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))
        return f"<!-- {match[1]} -->\n{''.join(lines)}<!-- end -->"

    return re.sub(r"<!-- (\w+) -->\n.*?<!-- end -->", table, page, flags=re.DOTALL)


def _own(kind: ComponentType, key: str) -> Data:
    """Return what a type adds to, or changes in, the one that it extends."""
    base = catalogue().types.get(kind.template.get("extends", ""))
    inherited = base.template.get(key, {}) if base else {}
    return {name: item for name, item in kind.template.get(key, {}).items() if inherited.get(name) != item}


def _type_row(kind: ComponentType) -> tuple[str, ...]:
    ports = ", ".join(f"`{port}`" for port in _own(kind, "ports"))
    base = f"`{kind.template['extends']}`" if "extends" in kind.template else ""
    return f"`{kind.name}`", kind.template["domain"], base, ports, kind.template["description"]


def _defaults(kind: ComponentType) -> Iterator[tuple[str, ...]]:
    for name, default in _own(kind, "parameters").items():
        assumed = f"Assumed: {default['assumption']}" if "assumption" in default else ""
        basis = f"Source: {default['source']}" if "source" in default else assumed
        yield f"`{kind.name}`", f"`{name}`", str(default["value"]).lower(), default["means"], basis


if __name__ == "__main__":
    PAGE.write_text(with_tables(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
