"""Divides an element's states and prompts between two, so that the model behaves as it did."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from whatelse.errors import InputError
from whatelse.model.definition import Edge, Element, Model, Outcome, Prompt, element_of, prompt_of
from whatelse.model.scope import Scope
from whatelse.revisions import editing, rewriting, stages
from whatelse.revisions.dividing import halves
from whatelse.revisions.editing import Revised, short


def divide_element(
    model: Model,
    element: str,
    into: Sequence[str],
    label: str | None = None,
    states: Sequence[str] = (),
    prompts: Sequence[str] = (),
) -> Revised:
    first, second = halves(into, element, model.elements, model.name, "an element")
    old = model.elements[element]
    values, events = _assigned(model, element, {short(s) for s in states}, {short(p) for p in prompts})
    model, relays, marks = _with_relays(model, element, values, events)
    values, events = values | marks, events | relays

    def homes(names: Collection[str], moving: set[str]) -> dict[str, str]:
        return {f"{element}.{name}": f"{second if name in moving else first}.{name}" for name in names}

    whole = model.elements[element]
    moved, targets = homes([*whole.states, *whole.parameters], values), homes(whole.prompts, events)
    renamed = {name: [new] for name, new in targets.items()}
    for key, prompt in whole.prompts.items():
        renamed |= {f"{element}.{key}.{o}": [f"{targets[f'{element}.{key}']}.{o}"] for o in prompt.outcomes}
    model = rewriting.following(_readdressed(model, moved, targets), renamed, moved)
    whole = model.elements[element]
    parts = {
        first: _half(whole, values, events, False),
        second: replace(_half(whole, values, events, True), label=label),
    }
    model = _linked(replace(model, elements=editing.spliced(model.elements, element, parts)))
    known = {name: new for name, new in renamed.items() if new != [name] and name.split(".")[1] in old.prompts}
    return Revised(model, {element: [first, second], **known})


def _assigned(model: Model, element: str, states: set[str], prompts: set[str]) -> tuple[set[str], set[str]]:
    """Return the second half's states and parameters, and its prompts. It takes the parameters that it alone reads."""
    if not states and not prompts:
        raise InputError(f'say what the second half of {element} takes, with "states", "prompts" or both')
    own = model.elements[element]
    sets = {key: {s for o in prompt.outcomes.values() for s in o.sets} for key, prompt in own.prompts.items()}
    reads = {
        key: {name for o in prompt.outcomes.values() for name, _ in rewriting.reads_of(o, f"{element}.{key}")}
        for key, prompt in own.prompts.items()
    }
    prompts = prompts or {key for key, changed in sets.items() if changed and changed <= states}

    def alone(uses: Mapping[str, set[str]]) -> set[str]:
        others = {name for key in uses.keys() - prompts for name in uses[key]}
        return {name for key in prompts for name in uses[key]} - others

    return (states or alone(sets)) | (alone(reads) & (own.parameters.keys() - own.states.keys())), prompts


def _with_relays(model: Model, element: str, values: set[str], events: set[str]) -> tuple[Model, set[str], set[str]]:
    """An outcome sets only its own element, so it leaves the other half's states to a quiet prompt there.

    Return the model, still undivided, with the new prompts and states that belong to the second half.
    """
    own, taken = model.elements[element], stages.names_taken(model, element)
    turns = [editing.unused(name, taken) for name in ("turn", "other_turn")] if stages.may_stop(model) else []
    taken.update(turns)
    relays, marks, last_steps = set[str](), set(turns[1:]), {}
    for name in [name for name in model.outcomes if element_of(name) == element]:
        old, moves = model.outcomes[name], name.split(".")[1] in events
        if not (foreign := [state for state in old.sets if (state in values) != moves]):
            continue
        shared = stages.staged(model, name, old, foreign, taken)
        if turns:  # each side flips a mark of its own, so the two differ just while a relay is due
            shared.first[turns[moves]], shared.second[turns[not moves]] = (
                f"not {turns[moves]}",
                f"not {turns[not moves]}",
            )
        key = editing.unused(f"follow_{name.split('.')[1]}_{short(name)}", model.elements[element].prompts)
        relay = Prompt({"follows": Outcome(sets=shared.second)}, tuple(shared.passed), quiet=True)
        edges = (stages.at_once(f"{element}.{key}", shared.passed), *_foreseeing(model, name, foreign, shared))
        model = editing.with_prompt(model, f"{element}.{key}", relay)
        model = editing.with_outcome(model, name, replace(old, sets=shared.first, schedule=edges))
        states = {**model.elements[element].states, **shared.states, **dict.fromkeys(turns, False)}
        model = editing.with_element(model, element, states=states)
        last_steps[name] = f"{element}.{key}.follows"
        marks.update(shared.states if moves else ())
        relays.update(() if moves else [key])
    settled = f"{element}.{turns[0]} == {element}.{turns[1]}" if turns and model.elements[element] is not own else None
    return stages.stopping_later(model, last_steps, settled), relays, marks


def _foreseeing(model: Model, name: str, foreign: Sequence[str], shared: stages.Stages) -> list[Edge]:
    """An outcome's edges read the states after all its updates, also those that the relay has yet to make."""
    prompt, texts = prompt_of(name), {}
    for state in foreign:
        texts[f"{element_of(name)}.{state}"] = shared.value_of(state)
        if state not in model.prompts[prompt].takes:
            texts[state] = shared.value_of(state)
    return [
        replace(rewriting.rewritten_edge(e, prompt, lambda x, _: rewriting.substituted(x, texts)), only_if=e.only_if)
        for e in model.outcomes[name].schedule
    ]


def _readdressed(model: Model, moved: Mapping[str, str], targets: Mapping[str, str]) -> Model:
    """Point every expression and edge at the half that is about to hold what it names."""

    def rewrite(expression: Any, prompt: str) -> Any:
        reader, texts = element_of(targets.get(prompt, prompt)), {}
        for name in rewriting.names_in(expression):
            if (found := Scope(model, prompt).resolve(name)) and (new := moved.get(found.full_name)):
                texts[name] = name if "." not in name and element_of(new) == reader else new
        return rewriting.substituted(expression, texts)

    def outcome(name: str, old: Outcome) -> Outcome:
        new = rewriting.rewritten(old, prompt_of(name), rewrite)
        return replace(new, schedule=tuple(replace(e, prompt=targets.get(e.prompt, e.prompt)) for e in new.schedule))

    return rewriting.rewritten_measures(editing.each_outcome(model, outcome), rewrite)


def _half(whole: Element, values: set[str], events: set[str], second: bool) -> Element:
    def share(pieces: Mapping[str, Any], moving: set[str]) -> dict[str, Any]:
        return {name: piece for name, piece in pieces.items() if (name in moving) == second}

    states, parameters = share(whole.states, values), share(whole.parameters, values)
    return replace(whole, states=states, parameters=parameters, prompts=share(whole.prompts, events))


def _linked(model: Model) -> Model:
    """Only neighbours may read each other. Where the division parts two, a prompt that never comes joins them."""
    joined, links = set(model.dependencies), dict[str, list[Edge]]()
    for name, outcome in model.outcomes.items():
        for read, prompt in rewriting.reads_of(outcome, prompt_of(name)):
            pair = element_of(prompt), element_of(read)
            if "." in read and pair[0] != pair[1] and pair not in joined and pair[::-1] not in joined:
                joined.add(pair)
                passed = dict.fromkeys(model.prompts[prompt].takes, 0)
                links.setdefault(pair[1], []).append(Edge(prompt, when=False, attributes=passed))
    for owner, edges in links.items():
        link = Prompt({"by": Outcome(schedule=tuple(edges))}, quiet=True)
        model = editing.with_prompt(model, f"{owner}.{editing.unused('is_read', model.elements[owner].prompts)}", link)
    return model
