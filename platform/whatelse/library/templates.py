"""Cuts a type's template down to what one kind of element needs, given which of its ports are connected."""

import json
import re
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from whatelse.library.catalogue import ComponentType
from whatelse.model.data import Data
from whatelse.model.values import Value

_ALWAYS = ("failed", "works")


@dataclass(frozen=True)
class Template:
    """`listeners` gives, for each signal and for each prompt's own name, the prompts that it schedules."""

    states: dict[str, Value]
    parameters: dict[str, Data]
    prompts: Data
    listeners: dict[str, list[str]]
    words: dict[str, Value]


@lru_cache(maxsize=1_000)
def template_of(kind: ComponentType, present: frozenset[str]) -> Template:
    """Return a type without what its `if` and `unless` rule out, nor the states and parameters that only that uses."""
    prompts = _kept(kind.template.get("prompts", {}), present)
    prompts = {name: _prompt(prompt, present) for name, prompt in prompts.items()}
    listeners = defaultdict(list, {name: [name] for name in prompts})
    for name, prompt in prompts.items():
        signals = prompt.pop("on", ())
        # In a loop, what reacts to its input but does not follow from `works` waits until the supply is traced.
        reacts = "changed" not in signals and not {"input_lost", "input_back"}.isdisjoint(signals)
        for signal in (*signals, *(["reactions"] if reacts else ())):
            listeners[signal].append(name)
    text = json.dumps([_without_words(prompts), kind.template.get("works")], ensure_ascii=False)
    words: dict[str, Value] = {}
    for name, word in reversed(kind.template.get("words", {}).items()):  # a word may use those before it
        if f"${name}" in text:
            holds = "if" not in word or not present.isdisjoint(word["if"])
            words = {name: word["is"] if holds else word.get("else", True), **words}
            text += f" {words[name]}"
    used = {*re.findall(r"\w+", text), *_ALWAYS}
    states, parameters = (
        {k: v for k, v in kind.template.get(key, {}).items() if k in used} for key in ("states", "parameters")
    )
    return Template(states, parameters, prompts, dict(listeners), words)


def _prompt(prompt: Data, present: frozenset[str]) -> Data:
    outcomes = _kept(prompt.get("outcomes", {}), present)
    for outcome in outcomes.values():
        outcome["schedule"] = list(_kept(dict(enumerate(outcome.get("schedule", ()))), present).values())
    return prompt | {"outcomes": outcomes}


def _kept(pieces: dict[Any, Data], present: frozenset[str]) -> dict[Any, Data]:
    return {
        name: {key: value for key, value in piece.items() if key not in ("if", "unless")}
        for name, piece in pieces.items()
        if ("if" not in piece or not present.isdisjoint(piece["if"])) and present.isdisjoint(piece.get("unless", ()))
    }


def _without_words(prompts: Data) -> list[Any]:
    outcomes = (outcome for prompt in prompts.values() for outcome in prompt["outcomes"].values())
    return [[value for key, value in outcome.items() if key != "says"] for outcome in outcomes]
