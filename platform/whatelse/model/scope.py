"""What a name in an expression refers to, as seen from a prompt or from the whole model."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from whatelse.errors import suggest
from whatelse.model.definition import Model, element_of


class Reference(NamedTuple):
    """The meaning of a name. `element` is "" for an attribute, a parameter of the model, and the clock."""

    kind: Literal["attribute", "state", "parameter", "now"]
    element: str
    name: str

    @property
    def full_name(self) -> str:
        return f"{self.element}.{self.name}" if self.element else self.name


@dataclass(frozen=True, slots=True)
class Scope:
    """The names that the outcomes of `prompt` can read; with no prompt, those of metrics and `stop_when`."""

    model: Model
    prompt: str = ""

    def resolve(self, text: str) -> Reference | None:
        """Return what a name refers to, or None if nothing does."""
        owner, dot, name = text.rpartition(".")
        if not dot and self.prompt:
            if name in self.model.prompts[self.prompt].takes:
                return Reference("attribute", "", name)
            owner = element_of(self.prompt)
        if element := self.model.elements.get(owner):
            if name in element.states:
                return Reference("state", owner, name)
            if name in element.parameters:
                return Reference("parameter", owner, name)
        if dot:
            return None
        if name in self.model.parameters:
            return Reference("parameter", "", name)
        return Reference("now", "", name) if name == "now" else None

    def explain_unknown(self, text: str) -> str:
        """Say why a name refers to nothing, and what may have been meant."""
        elements = self.model.elements
        owner, dot, name = text.rpartition(".")
        if dot and owner not in elements:
            return f'reads "{text}", but there is no element "{owner}"{suggest(owner, elements)}'
        if dot:
            known = [*elements[owner].states, *elements[owner].parameters]
            return f'reads "{text}", but {owner} has no state or parameter "{name}"{suggest(name, known)}'
        if self.prompt:
            own = elements[element_of(self.prompt)]
            known = [*self.model.prompts[self.prompt].takes, *own.states, *own.parameters]
        else:
            known = [f"{owner}.{name}" for owner, element in elements.items() if name in element.states]
        near = suggest(name, [*known, *self.model.parameters, "now"])
        return f'reads the unknown name "{name}" (if you mean text, it needs quotes here: "\'{name}\'"){near}'
