"""What changed between two models, piece by piece or in summary."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal

from whatelse.library.dependencies import NEEDS, kinds_of
from whatelse.library.wiring import WIRING
from whatelse.model.definition import Element, Model, element_of
from whatelse.revisions import pieces
from whatelse.revisions.pieces import ABSENT, Path


@dataclass(frozen=True)
class Difference:
    """One difference. `subject` is the element, prompt or outcome that it is in, and "" for the rest of a model."""

    action: Literal["added", "removed", "changed", "reordered"]
    subject: str
    what: str
    before: Any
    after: Any
    text: str

    def __str__(self) -> str:
        return self.text


def differences(old: Model, new: Model) -> list[Difference]:
    """Return every difference, in the order of the model. The models' own names do not count."""
    return list(_between(replace(old, name=new.name), new, ()))


def _between(old: Any, new: Any, path: Path) -> Iterator[Difference]:
    if path and pieces.same(old, new):
        return
    before, after = pieces.children(old), pieces.children(new)
    if before is None or after is None:
        yield _change(path, pieces.data_of(old), pieces.data_of(new))
        return
    for key in before | after:
        yield from _between(before.get(key, ABSENT), after.get(key, ABSENT), (*path, key))
    was, now = [key for key in before if key in after], [key for key in after if key in before]
    if was != now and pieces.order_matters(path):
        what = pieces.in_words(path)
        yield Difference("reordered", pieces.subject_of(path), what, was, now, f"Reordered {what}: {pieces.shown(now)}")


def _change(path: Path, before: Any, after: Any) -> Difference:
    subject, what = pieces.subject_of(path), pieces.in_words(path)
    if before is not None and after is not None:
        text = f"Changed {what} from {_brief(before, path)} to {_brief(after, path)}"
        return Difference("changed", subject, what, before, after, text)
    action: Literal["added", "removed"] = "added" if before is None else "removed"
    content = _brief(after if before is None else before, path)
    said = "" if content in ("{}", path[-1]) else f": {content}"
    return Difference(action, subject, what, before, after, f"{action.title()} {what}{said}")


def _brief(data: Any, path: Path) -> str:
    """Leave out what the piece's name already says, and give the prompts of a whole element by name alone."""
    if isinstance(data, dict) and path[-2:-1] in (("schedule",), ("calendar",)):
        data = {key: value for key, value in data.items() if key != "prompt"}
    elif isinstance(data, dict) and len(path) == 2 and path[0] == "elements" and "prompts" in data:
        data = data | {"prompts": list(data["prompts"])}
    return pieces.shown(data)


def summary(old: Model, new: Model) -> list[str]:
    """Say what changed as an inventory's owner would: assets, their figures, and what depends on what."""
    added, removed = new.elements.keys() - old.elements.keys(), old.elements.keys() - new.elements.keys()
    lines = [f"Added {new.label(name)}" for name in new.elements if name in added]
    lines += [f"Removed {old.label(name)}" for name in old.elements if name in removed]
    for name, element in new.elements.items():
        if name not in added:
            before, after = map(_figures, (old.elements[name], element))
            lines += [f"{new.label(name)}: {_lowered(change)}" for change in _between(before, after, ())]
    for model, other, verb in ((new, old, "now depends"), (old, new, "no longer depends")):
        lines += [
            f"{model.label(dependent)} {verb} on {model.label(source)}"
            for (dependent, source), kind in kinds_of(model).items()
            if kind == NEEDS and (dependent, source) not in other.dependencies and dependent not in removed
        ]
    if lines:
        return lines + [change.text for change in _between(old.parameters, new.parameters, ("parameters",))]
    places = (new.label(element_of(c.subject)) if c.subject else c.what for c in differences(old, new))
    return [f"Changed {place}" for place in dict.fromkeys(places)]


def _figures(element: Element) -> Element:
    """Its wiring is left out, since the dependencies tell the same."""
    properties = {key: value for key, value in element.properties.items() if not key.startswith(WIRING)}
    return replace(element, states={}, prompts={}, properties=properties)


def _lowered(change: Difference) -> str:
    return change.text[0].lower() + change.text[1:]
