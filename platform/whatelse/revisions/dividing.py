"""Divides an outcome or a prompt in two, so that the model behaves as it did."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from whatelse.errors import InputError
from whatelse.model.definition import Expression, Model, Outcome, Prompt, element_of, prompt_of
from whatelse.model.values import Value
from whatelse.revisions import editing, stages
from whatelse.revisions.editing import Revised, short
from whatelse.revisions.rewriting import following, operand


def halves(into: Sequence[str], old: str, taken: Collection[str], owner: str, what: str) -> tuple[str, str]:
    """Return the two new names, if they are free."""
    if len(into) != 2:
        raise InputError(f'"into" takes two different names, one for each half of {old}, not {", ".join(into)}')
    editing.require_new((name for name in into if name != short(old)), taken, owner, what)
    return into[0], into[1]


def divide_outcome(model: Model, outcome: str, into: Sequence[str], share: Value = 0.5) -> Revised:
    prompt, old = prompt_of(outcome), model.outcomes[outcome]
    outcomes = model.prompts[prompt].outcomes
    names = halves(into, outcome, outcomes, prompt, "an outcome")
    if isinstance(share, str) or not 0 <= share <= 1:
        raise InputError(f'"share" is a number from 0 to 1, not "{share}"')
    chance = _chance(old, editing.without(outcomes, [short(outcome)]).values())
    chances = None if old.probability is None else _times(chance, 1 - share), _times(chance, share)
    new = {
        name: replace(old, probability=probability, says=_told_apart(old.says, name, outcome))
        for name, probability in zip(names, chances, strict=True)
    }
    renamed = {outcome: [f"{prompt}.{name}" for name in names]}
    model = editing.with_outcomes(model, prompt, editing.spliced(outcomes, short(outcome), new))
    return Revised(following(model, renamed), renamed)


def _chance(outcome: Outcome, others: Collection[Outcome]) -> Expression | None:
    """The chance that an outcome really has: all of it when it alone is possible, and the rest if it states none."""
    if outcome.probability is not None:
        conditions = [other.when for other in others]
        if None in conditions or (outcome.when is not None and outcome.when in conditions):
            return outcome.probability
        anyone = " or ".join(dict.fromkeys(operand(when) for when in conditions if when is not None))
        return f"{operand(outcome.probability)} if {anyone} else 1" if others else 1
    rest, varying = 1.0, []
    for other in others:
        always = other.when in (None, outcome.when)
        if other.probability is None:
            if always:
                return None
        elif always and not isinstance(other.probability, str):
            rest -= other.probability
        elif always or other.when is None:
            varying.append(operand(other.probability))
        else:
            varying.append(f"({operand(other.probability)} if {operand(other.when)} else 0)")
    return f"max(0, {rest:.15g} - {' - '.join(varying)})" if varying else max(rest, 0)


def _times(chance: Expression | None, share: float) -> Expression | None:
    if isinstance(chance, str):
        return f"{operand(chance)} * {share:.15g}"
    return None if chance is None else float(f"{chance * share:.15g}")


def _told_apart(says: str | None, name: str, old: str) -> str | None:
    return says if says is None or name == short(old) else f"{says} ({name.replace('_', ' ')})"


def divide_prompt(
    model: Model,
    prompt: str,
    into: Sequence[str],
    scheduled_by: Sequence[str] = (),
    outcome: str | None = None,
    states: Sequence[str] = (),
) -> Revised:
    owner, old = element_of(prompt), model.prompts[prompt]
    names = halves(into, prompt, model.elements[owner].prompts, owner, "a prompt")
    first, second = (f"{owner}.{name}" for name in names)
    if scheduled_by and (outcome or states):
        raise InputError('divide either by cause, with "scheduled_by", or in sequence, with "outcome" and "states"')

    def redirected(name: str, cause: Outcome) -> Outcome:
        target = second if name in scheduled_by else first
        edges = (replace(edge, prompt=target) if edge.prompt == prompt else edge for edge in cause.schedule)
        return replace(cause, schedule=tuple(edges))

    model = editing.each_outcome(model, redirected)
    copies = {name: replace(model.prompts[prompt], says=_told_apart(old.says, name, prompt)) for name in names}
    prompts = editing.spliced(model.elements[owner].prompts, short(prompt), copies)
    model = editing.with_element(model, owner, prompts=prompts)
    holders = [first, second] if scheduled_by else [first]
    renamed = {f"{prompt}.{key}": [f"{holder}.{key}" for holder in holders] for key in old.outcomes}
    model = following(model, renamed | {prompt: holders})
    if not scheduled_by:
        key = short(outcome) if outcome else next(iter(old.outcomes))
        model = _in_sequence(model, f"{first}.{key}", second, [short(state) for state in states])
    return Revised(model, renamed | {prompt: [first, second]})


def _in_sequence(model: Model, name: str, second: str, later: Sequence[str]) -> Model:
    """Move an outcome's edges and its `later` updates to a second prompt, which follows it at once."""
    owner, old, takes = element_of(name), model.outcomes[name], model.prompts[prompt_of(name)].takes
    if stray := [state for state in later if state not in old.sets]:
        raise InputError(f'{name} does not set "{stray[0]}"; it sets {", ".join(old.sets) or "nothing"}')
    taken = stages.names_taken(model, owner)
    shared, settled = stages.staged(model, name, old, later, taken), None
    if later and stages.may_stop(model):
        flag = editing.unused("halfway", taken)
        shared.first[flag], shared.second[flag], shared.states[flag] = True, False, False
        settled = f"not {owner}.{flag}"
    passed: dict[str, Expression] = {**{attribute: attribute for attribute in takes}, **shared.passed}
    follows = Prompt({"happens": Outcome(sets=shared.second, schedule=old.schedule)}, tuple(passed))
    model = editing.with_prompt(model, second, follows)
    model = editing.with_outcome(
        model, name, replace(old, sets=shared.first, schedule=(stages.at_once(second, passed),))
    )
    model = editing.with_element(model, owner, states={**model.elements[owner].states, **shared.states})
    return stages.stopping_later(model, {name: f"{second}.happens"} if later else {}, settled)
