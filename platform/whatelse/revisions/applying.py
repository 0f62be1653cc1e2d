"""Applies a revision of any kind to a model."""

from collections.abc import Callable, Mapping
from typing import Any

from whatelse.model.definition import Model
from whatelse.revisions import adding, changing, details, dividing, dividing_elements, removing
from whatelse.revisions.editing import Revised

_REVISIONS: tuple[Callable[..., Model | Revised], ...] = (
    adding.add_outcome,
    adding.add_prompt,
    adding.add_edge,
    adding.add_element,
    adding.attach,
    dividing.divide_outcome,
    dividing.divide_prompt,
    dividing_elements.divide_element,
    changing.change_parameter,
    changing.change_outcome,
    changing.change_edge,
    removing.remove,
    removing.remove_edge,
)
_BY_KIND = {revision.__name__: revision for revision in _REVISIONS}


def apply(model: Model, kind: str, given: Mapping[str, Any]) -> Revised:
    """Return the model after a revision. The details are checked, but the model that results is not."""
    chosen = details.kind_named(kind)
    result = _BY_KIND[chosen.name](model, **details.read(model, chosen, given))
    return Revised(result) if isinstance(result, Model) else result
