import random
from statistics import fmean

import pytest

import literal
import samples
from whatelse.engine import weights
from whatelse.engine.parts import split


def subjects_of(timeline):
    return {".".join(outcome.split(".")[:size]) for _, outcome in timeline.steps for size in (1, 2, 3)}


def seeds_with_parts(count):
    seeds = (seed for seed in range(1_000) if len(split(samples.setup(literal.random_model(seed)))) > 1)
    return [next(seeds) for _ in range(count)]


@pytest.mark.parametrize(("seed", "bound"), list(zip(seeds_with_parts(12), [None, 1, 2] * 4, strict=True)))
def test_subsets_filters_and_questions_are_exact_across_parts(workspace, write, monkeypatch, seed, bound):
    if seed % 2:  # as in a run with more timelines than a float can count
        monkeypatch.setattr(weights, "LARGEST_EXACT", 0)
        monkeypatch.setattr(weights, "_SMALLEST_REST", 0)
    data, chance = literal.random_model(seed), random.Random(seed)
    expected, run = literal.timelines(data, bound), workspace.simulate(write(data), deviations=bound, parts=True)
    assert run.parts > 1
    means = {}
    for subset in run.subsets():
        inside, outside = (
            [t.metrics["lost"] for t in expected if (subset.name in subjects_of(t)) == x] for x in (1, 0)
        )
        assert (subset.timelines, subset.mean["lost"]) == (len(inside), pytest.approx(fmean(inside)))
        assert subset.mean_of_rest["lost"] == (pytest.approx(fmean(outside)) if outside else None)
        means[subset.name] = subset.mean["lost"]
    assert means.keys() == set().union(*map(subjects_of, expected))

    for _ in range(3):
        wanted, avoided = (
            chance.sample(sorted(means), chance.randint(0, 2)),
            chance.sample(sorted(means), chance.randint(0, 1)),
        )
        passing = [t for t in expected if subjects_of(t).issuperset(wanted) and subjects_of(t).isdisjoint(avoided)]
        found = run.timelines(including=wanted, excluding=avoided, metric="level", best=7)
        assert [t.metrics["level"] for t in found] == pytest.approx(
            sorted((t.metrics["level"] for t in passing), reverse=True)[:7]
        )
        assert all([(s.time, s.outcome) for s in each.steps] in [t.steps for t in passing] for each in found)
        assert [run.timeline(each.id) for each in found] == found

    first = {question.question: question.value for question in reversed(run.review())}
    of_steps = [mean for subject, mean in means.items() if "." in subject]
    assert (first["high"], first["low"]) == pytest.approx((min(of_steps), max(of_steps)))
    variations = (fmean((after["lost"] - t.metrics["lost"]) ** 2 for after in t.series) for t in expected)
    assert first["flat"] == pytest.approx(min(variations))


def test_a_subset_of_a_run_too_large_for_floats_keeps_fifteen_digits(workspace, write):
    run = workspace.simulate(write(samples.campus(15, shared=False)))
    alone = workspace.simulate(write(samples.campus(1, shared=False))).subset("gen1.start.fails").timelines
    assert run.count == 29**15
    assert run.subset("gen1.start.fails").timelines == pytest.approx(alone * 29**14, rel=1e-14)
    assert run.timelines(worst=1)[0].metrics["unserved_kwh"] == pytest.approx(run.metrics["unserved_kwh"].max)
