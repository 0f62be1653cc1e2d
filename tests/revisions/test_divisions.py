"""A division keeps behaviour, and whatever named the whole follows its halves."""

import random
from collections import Counter
from dataclasses import replace

import pytest

import literal
import samples
from whatelse import InputError
from whatelse.engine import replay
from whatelse.engine.program import Program
from whatelse.engine.world import World
from whatelse.model.checks import all_names, check
from whatelse.model.data import to_data
from whatelse.revisions.applying import apply

MOST_TIMELINES = 40


def behaviour(model, old_names):
    """Return the chance of each story with its final metrics, in the names that `old_names` gives its steps."""
    chosen, found = samples.setup(model), Counter()
    world = World(Program(chosen, chosen.whole))

    def follow(story, chance):
        if not world.options:
            found[story, tuple(round(value, 6) for value in world.measure(world.end_time))] += chance
        saved = world.save()
        for choice in range(len(world.options)):
            world.rewind(saved)
            step = replay.take(world, choice)
            told = [(step.time, old_names[step.outcome])] if step.outcome in old_names else []
            follow((*story, *told), chance * (1 if step.chance is None else step.chance))

    follow((), 1)
    return found


def random_case(seed):
    """Return a small random model, in which elements read their neighbours, with the outcomes that happen in it."""
    chance = random.Random(seed)
    while True:
        data = literal.random_model(chance.randrange(10**9))
        for name, element in data["elements"].items():
            for prompt in element["prompts"].values():
                for outcome in prompt["outcomes"].values():
                    for edge in outcome["schedule"]:
                        if edge["with"]["k"] == 1:
                            edge["with"]["k"] = f"{edge['prompt'].partition('.')[0]}.x"
                        if chance.random() < 0.15:
                            edge["only_if"] = f"{name}.on or x > 0"
                    if chance.random() < 0.2:
                        outcome["set"] = {"x": "x + on", "on": "x == 0"}
        one = chance.choice(list(data["elements"]))
        if chance.random() < 0.3:
            data["scenarios"]["random"]["stop_when"] = f"{one}.x + {one}.on == 2 and now > 1"
        if len(literal.timelines(data, 1)) < 8 and len(found := literal.timelines(data)) <= MOST_TIMELINES:
            happening = Counter(name for timeline in found for _, name in timeline.steps)
            if chance.random() < 0.3:
                data["scenarios"]["random"]["stop_on"] = [chance.choice(list(happening)[1:] or list(happening))]
            rare = [name for name in happening if happening[name] <= 3 * len(found)]
            return samples.model_of(data), chance.choice(rare), chance


def random_division(way, model, outcome, chance):
    element, prompt = outcome.partition(".")[0], outcome.rpartition(".")[0]

    def into(old):
        return [chance.choice([old.rpartition(".")[2], "one"]), "other"]

    def some(names):
        return chance.sample(list(names), chance.randint(1, len(names))) if names else []

    if way == "outcome":
        return "divide_outcome", {"outcome": outcome, "into": into(outcome), "share": chance.choice([0.5, 0.2])}
    if way == "by cause":
        causes = some(dict.fromkeys(name for name, edge in model.edges() if edge.prompt == prompt))
        return "divide_prompt", {"prompt": prompt, "into": into(prompt), "scheduled_by": causes}
    if way == "in sequence":
        later = some(model.outcomes[outcome].sets)
        return "divide_prompt", {"prompt": prompt, "into": into(prompt), "outcome": outcome, "states": later}
    own = model.elements[element]
    shares = chance.choice([{"states": some(own.states)}, {"prompts": some(own.prompts)}])
    shares |= chance.choice([{}, {"states": ["x"]}, {"prompts": [prompt]}])
    return "divide_element", {"element": element, "into": into(element), **shares}


@pytest.mark.parametrize("way", ["outcome", "by cause", "in sequence", "element"])
def test_a_division_keeps_every_story_its_chance_and_its_metrics(way, seeds=range(60)):
    for seed in seeds:
        model, outcome, chance = random_case(seed)
        kind, details = random_division(way, model, outcome, chance)
        revised = apply(model, kind, details)
        assert check(revised.model) == [], seed
        before = behaviour(model, {name: name for name in model.outcomes})
        old_names = {new: old for old in model.outcomes for new in revised.renamed.get(old, [old])}
        after = behaviour(revised.model, old_names)
        assert after.keys() == before.keys(), seed
        if not model.scenarios["random"].disable:  # a scenario that disables an outcome has no probabilities
            assert after == pytest.approx(before), seed


def expected(model, scenario=None):
    timelines = samples.every_timeline(samples.setup(model, scenario), 1)
    return sorted({round(timeline.metrics["unserved_kwh"], 6) for timeline in timelines})


def test_every_element_of_an_inventory_can_be_divided_at_every_state(write):
    model = samples.model_of(write(samples.INVENTORY, "site.csv"))
    before = expected(model, "utility_outage")
    assert len(before) > 1
    for state in all_names(model, "states"):
        details = {"element": state.partition(".")[0], "into": "one, other", "states": state}
        divided = apply(model, "divide_element", details).model
        assert check(divided) == []
        assert expected(divided, "utility_outage") == before, state


def test_scenarios_metrics_and_sections_follow_the_new_names():
    data = to_data(samples.model_of(samples.CLINIC))
    data["scenarios"]["outage"] |= {"states": {"ups.supplying": False}, "disable": ["generator.start.fails"]}
    model = samples.model_of(data)
    plan = {"after": ["generator.start.fails"], "if": "not ups.supplying and x == 'ups.supplying'", "name": "ups"}
    model = replace(model, sections=plan)
    model = apply(model, "divide_outcome", {"outcome": "GEN-1A.start.fails", "into": ["dry", "flat"]}).model
    revised = apply(model, "divide_element", {"element": "ups", "into": ["cell", "outlet"], "states": ["supplying"]})
    halves, scenario = ["generator.start.dry", "generator.start.flat"], revised.model.scenarios["outage"]
    assert (scenario.states, list(scenario.disable)) == ({"outlet.supplying": False}, halves)
    assert revised.model.metrics["unserved_kwh"].terms == {"": ("0 if outlet.supplying else 40",)}
    assert revised.model.sections == {
        "after": halves,
        "if": "not outlet.supplying and x == 'ups.supplying'",
        "name": "ups",
    }
    assert revised.renamed["ups"] == ["cell", "outlet"]
    assert revised.renamed["ups.run_flat.drops_load"] == ["outlet.run_flat.drops_load"]
    assert revised.renamed["ups.lose_input"] == ["cell.lose_input"]


@pytest.mark.parametrize(
    ("kind", "details", "message"),
    [
        ("divide_outcome", {"outcome": "generator.start.fails", "into": "a"}, "two different names"),
        ("divide_outcome", {"outcome": "generator.start.fails", "into": "a, runs"}, 'already has an outcome "runs"'),
        ("divide_outcome", {"outcome": "generator.start.fails", "into": "a,b", "share": 2}, "from 0 to 1"),
        ("divide_prompt", {"prompt": "ups.run_flat", "into": "a,b", "scheduled_by": "utility.fail.lost"}, "schedules"),
        ("divide_prompt", {"prompt": "ups.run_flat", "into": "a,b", "states": "on_battery"}, "does not set"),
        ("divide_element", {"element": "ups", "into": "a,b"}, "say what the second half"),
        ("divide_element", {"element": "ups", "into": "a,b", "states": "suplying"}, 'did you mean "ups.supplying"'),
    ],
)
def test_a_division_that_makes_no_sense_says_why(kind, details, message):
    with pytest.raises(InputError, match=message):
        apply(samples.model_of(samples.CLINIC), kind, details)
