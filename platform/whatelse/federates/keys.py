"""The keys of a federate, each with its shape and meaning."""

from typing import Any

from whatelse.errors import Place, Problem
from whatelse.model import keys as core
from whatelse.model.keys import NAME, TEXT, VALUE
from whatelse.model.shapes import ListOf, MapOf, Record, Shape


class _Label:
    """Text, where a number is taken as typed."""

    def clean(self, data: Any, place: Place, problems: list[Problem]) -> Any:
        return TEXT.clean(str(data) if type(data) in (int, float) and VALUE.accepts(data) else data, place, problems)

    def schema(self) -> dict[str, Any]:
        return {"type": ["string", "number"]}


LABEL = _Label()
FEDERATE = Record(
    {
        "kind": (NAME, "pandapower, wntr, fmu, helics, program, or a kind that another package adds"),
        "label": (LABEL, "what people call it"),
        "settings": (MapOf(VALUE), "what its kind asks for; a run can change them like parameters"),
        "outputs": (ListOf(NAME, or_one=True), "the facts that it reports which become its states"),
        "delivers": (ListOf(NAME, or_one=True), "the elements whose prompt `receive` it delivers traffic to"),
        "raises": (ListOf(TEXT, or_one=True), "prompts, as thing.key, that its report of that fact raises"),
        "then": (ListOf(core.EDGE), "scheduling edges that follow each of its reports"),
    },
    required=("kind",),
)
KEYS: dict[str, tuple[Shape, str]] = {"federates": (MapOf(FEDERATE), "outside simulators, by name")}
