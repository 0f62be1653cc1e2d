import pytest

from samples import CLINIC
from whatelse import InputError
from whatelse.store.console import examples


@pytest.fixture(scope="module")
def clinic(workspace):
    return workspace.simulate(CLINIC)


def test_each_of_the_eight_kinds_picks_its_subject(clinic):
    first = {question.question: (question.subject, question.value) for question in reversed(clinic.review())}
    assert first.pop("sample")[0] in ("0", "3.1")
    assert first == {
        "high": ("generator.start.runs", 0),
        "low": ("generator.start.fails", 310),
        "high-relative": ("ups.regain_input", -310),
        "low-relative": ("ups.run_flat", 310),
        "single-outcome": ("utility.fail", None),
        "dead-end": ("generator.start.fails", None),
        "flat": ("0", 0),
    }


def test_where_all_timelines_end_alike_nothing_is_called_best_or_worst(workspace, clinic):
    def endings(run):
        return {q.text.split(". ")[0].rpartition(", ")[2] for q in run.review() if q.question in ("high", "low")}

    assert endings(clinic) == {"among the best", "among the worst"}
    assert endings(workspace.simulate(CLINIC, deviations=0)) == {"as in every timeline"}


def test_a_label_stands_for_an_element(clinic):
    assert clinic.subset("GEN-1A.start.fails").mean == {"unserved_kwh": 310}
    assert [timeline.id for timeline in clinic.timelines(excluding="gen-1a.start.fails")] == ["0"]


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda run: run.subset("ups.runflat"), 'did you mean "ups.run_flat"'),
        (lambda run: run.review(metric="kwh"), 'no metric "kwh"'),
        (lambda run: run.timelines(worst=-1), "--worst"),
        (lambda run: run.timeline("1.1"), 'no timeline "1.1"'),
    ],
)
def test_a_wrong_name_or_number_is_refused(clinic, ask, message):
    with pytest.raises(InputError, match=message):
        ask(clinic)


def test_a_model_with_no_metric_and_no_step_is_still_reviewed(workspace, write):
    run = workspace.simulate(write("whatelse: 1\nelements: {a: {prompts: {p: {outcomes: {o: }}}}}\nscenarios: {s: {}}"))
    assert (run.count, run.steps, run.subset("a").timelines) == (1, 0, 0)
    assert [question.question for question in run.review()] == ["single-outcome", "dead-end", "sample"]


def test_results_become_frames(clinic):
    assert list(clinic.timelines().to_frame()["unserved_kwh"]) == [310, 0]
    assert clinic.subsets().to_frame().set_index("name").loc["ups.run_flat", "mean.unserved_kwh"] == 310
    assert "<table" in clinic._repr_html_()


@pytest.mark.parametrize(
    ("example", "first_row"),
    [
        ("a_before_b", {"least_seconds": 890, "most_seconds": 890}),
        ("across_buildings", None),
        ("compare_runs", {"scenario": "outage"}),
        ("costly_outcomes", {"share": 0.5}),
        ("count_timelines", {"timelines": 2}),
        ("most_depended_on", {"element": "utility", "dependents": 2}),
        ("never_happens", None),
        ("what_depends_on", {"dependent": "ups"}),
        ("what_follows", {"outcome": "ups.run_flat.drops_load", "seconds_later": 890}),
        ("what_it_needs", {"needed": "utility"}),
        ("when_does_it_happen", {"outcome": "ups.lose_input.holds"}),
        ("worst_endings", {"final": 310}),
        ("worst_timelines", {"final": 310, "deviations": ["generator.start.fails"]}),
    ],
)
def test_the_example_queries_answer_their_questions(workspace, clinic, example, first_row):
    parameters = {"run": clinic.id, "model": "clinic", "metric": "unserved_kwh", "element": "GEN-1A"}
    parameters |= {"a": "generator.start.fails", "b": "ups.run_flat.drops_load", "outcome": "generator.start.fails"}
    rows = workspace.cypher(examples()[example], parameters)
    assert rows[0].items() >= first_row.items() if first_row else rows == []
