"""Delays that are distributions, in exhaustive and in sampled runs."""

from math import exp, gamma

import pytest
from scipy import stats

from samples import model_of, setup
from whatelse import InputError
from whatelse.engine.explore import Plan, explore
from whatelse.model.data import to_data
from whatelse.model.writing import to_yaml
from whatelse.sampling.distributions import FAMILIES
from whatelse.sampling.results import Request
from whatelse.sampling.rounds import sample

SURVIVES = 0.995 * (1 - 0.0094) * exp(-168 / 1100)
MEANS = {
    "exponential(2h)": 2,
    "weibull(usual, 1.5)": 2 * gamma(1 + 1 / 1.5),
    "lognormal(median=2h, sigma=0.5)": 2 * exp(0.125),
    "uniform(30min, max(usual, hours(3)))": 1.75,
    "triangular(0, usual, 7h)": 3,
    "triangular(2h, 2h, 5h)": 3,
}


def waiting(delay, **edge):
    arrive = {"takes": ["mean"], "outcomes": {"arrives": {"set": {"came": "now", "brought": "mean"}}}}
    call = {
        "outcomes": {"calls": {"schedule": [{"prompt": "crew.arrive", "after": delay, "with": {"mean": 7}} | edge]}}
    }
    return {
        "whatelse": 1,
        "parameters": {"usual": "2h"},
        "elements": {
            "desk": {"prompts": {"call": call}},
            "crew": {"states": {"came": 0, "brought": 0}, "prompts": {"arrive": arrive}},
        },
        "metrics": {"hours": {"value": "crew.came / 3600"}, "brought": {"value": "crew.brought"}},
        "scenarios": {"night": {"calendar": [{"prompt": "desk.call"}]}},
    }


def expected(chosen, metric):
    return explore(chosen, Plan()).timelines.metrics[metric].expected


@pytest.mark.parametrize(
    ("kind", "arguments", "peer"),
    [
        ("exponential", (5,), stats.expon(scale=5)),
        ("weibull", (5, 1.7), stats.weibull_min(1.7, scale=5)),
        ("lognormal", (5, 0.8), stats.lognorm(0.8, scale=5)),
        ("uniform", (2, 5), stats.uniform(2, 3)),
        ("triangular", (1, 2, 5), stats.triang(0.25, 1, 4)),
    ],
)
def test_each_distribution_agrees_with_scipy(kind, arguments, peer):
    for chance in (1e-9, 0.1, 0.5, 0.999):
        assert FAMILIES[kind].quantile(*arguments, chance) == pytest.approx(peer.ppf(chance), rel=1e-6)
        assert FAMILIES[kind].chance_under(*arguments, peer.ppf(chance)) == pytest.approx(chance, rel=1e-5)


@pytest.mark.parametrize("delay", MEANS)
def test_a_sample_draws_the_delay_and_finer_intervals_come_closer(write, delay):
    found = sample(setup(write(waiting(delay))), Request(2_000, 1)).metrics
    assert found["hours"].expected == pytest.approx(MEANS[delay], rel=0.05)
    assert found["brought"].expected == 7
    finely = setup(write(waiting(f"{delay[:-1]}, intervals=200)")))
    assert expected(finely, "hours") == pytest.approx(MEANS[delay], rel=0.003)


def test_the_generator_survives_as_often_as_the_formula_says(example):
    chosen = example("generator")
    assert expected(chosen, "survived") == pytest.approx(SURVIVES, abs=1e-12)
    for plain in (False, True):
        found = sample(chosen, Request(3_000, 1, plain)).end_states["survives"]
        assert found.low < SURVIVES < found.high < found.low + 0.03


def test_a_changed_parameter_stays_within_the_stated_error(example):
    chosen, truth = example("generator", mean_time_to_failure="1500h"), 0.995 * 0.9906 * exp(-168 / 1500)
    assert chosen.model.assumptions[0].endswith("off by up to 0.0089.")
    assert 0 < abs(expected(chosen, "survived") - truth) < 0.0089
    assert sample(chosen, Request(3_000, 1)).metrics["survived"].expected == pytest.approx(truth, abs=0.006)


def test_the_conditions_of_an_edge_keep_their_meaning(write):
    for edge in ({"when": False}, {"only_if": "mean != 7"}):
        assert expected(setup(write(waiting("exponential(1h)", **edge))), "brought") == 0


def test_an_exported_model_imports_as_the_same_model(write):
    model = model_of(write(waiting("triangular(0, usual, 7h)")))
    assert model_of(write(to_yaml(to_data(model)))) == model
    assert list(model.dependencies) == [("crew", "desk")]


@pytest.mark.parametrize(
    ("delay", "message"),
    [
        ("exponential()", "empty or unknown"),
        ("exponential(0)", "a mean above 0"),
        ("exponential(usual - usual)", "a mean above 0"),
        ("exponential(unusual)", 'unknown name "unusual"'),
        ("weibull(1h)", "lacks its shape"),
        ("weibull(1h, usual)", "plain number for its shape"),
        ("weibull(usual, 0)", "shape from 0.1"),
        ("uniform(2h, 1h)", "low < high"),
        ("uniform(1h, 2h, intervals=1)", "from 2 to 200"),
        ("60 + exponential(1h)", "must be the whole delay"),
        ("exponential(1h) + exponential(1h)", "must be the whole delay"),
        ("uniform(1h", "put it in quotes"),
    ],
)
def test_a_wrong_distribution_is_refused_with_its_line(example, delay, message):
    changed = {"exponential(mean_time_to_failure)": delay, "{mean_time_to_failure:": "{usual:"}
    with pytest.raises(InputError, match=rf"\.yaml:(19|20): .*{message}"):
        example("generator", changed=changed)


def test_an_argument_that_goes_wrong_in_a_run_is_named(example):
    with pytest.raises(InputError, match="needs a mean above 0, but has mean = 0"):
        sample(example("generator", mean_time_to_failure=0), Request(100, 1))
