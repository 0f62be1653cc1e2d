import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from samples import CLINIC, INVENTORY, ROOT, campus
from whatelse import InputError

FAILS, FLAT = "dead-end:generator.start.fails", "single-outcome:ups.run_flat"


def ids(questions):
    return [question.id for question in questions]


def statuses(workspace, model):
    return [answer.status for answer in workspace.answers(model)]


def test_a_stakeholder_knows_elements_by_name_type_building_or_pattern(workspace, write, name):
    workspace.import_files(write(INVENTORY, "site.csv"), name=name)
    known = {
        "gen-1": ("gen_1",),
        "type:UPS": ("ups_1",),
        "lab": ("ups_1", "freezers"),
        "*-1": ("gen_1", "ats_1", "ups_1"),
    }
    assert {text: workspace.add_stakeholder(name, "Electrician", text).elements for text in known} == known
    assert [each.knows for each in workspace.stakeholders(name)] == [("*-1",)]
    with pytest.raises(InputError, match='did you mean "Plant"'):
        workspace.add_stakeholder(name, "Caretaker", "Plnt")
    workspace.remove_stakeholder(name, "ELECTRICIAN")
    assert workspace.stakeholders(name) == []


def test_like_buildings_give_one_question_and_a_stakeholder_gets_only_their_own(workspace, write, name):
    run = workspace.simulate(write(campus(6, False)), deviations=2)
    inbox = workspace.inbox(run)
    assert len({question.question for question in inbox[:8]}) == 8
    assert all(question.example or question.subject == question.timeline for question in inbox)
    dark = next(q for q in run.review(each=50) if q.question == "dead-end" and q.subject.endswith("goes_dark"))
    assert len(dark.alike) == 5
    assert dark.subject in [step.outcome for step in run.timeline(dark.timeline).steps]

    workspace.add_stakeholder(name, "Electrician", "ups3")
    asked = [q for q in run.review(each=50, stakeholder="Electrician") if q.question not in ("flat", "sample")]
    assert {s.partition(".")[0] for q in asked for s in (q.subject, *q.alike)} == {
        "ups3", "ats3", "gen3", "load3", "utility",
    }  # fmt: skip

    workspace.answer(run, "dead-end:load3.lose_power.goes_dark", "nothing missing", by="Electrician")
    left = next(q for q in run.review(each=50) if q.question == "dead-end" and q.subject.endswith("goes_dark"))
    assert len(left.alike) == 4
    workspace.answer(run, left, "nothing missing")
    assert not [id for id in ids(run.review(each=50)) if id.startswith("dead-end") and id.endswith("goes_dark")]


def test_nothing_missing_holds_until_the_subject_changes(workspace, clinic):
    holds = "single-outcome:ups.lose_input"
    run = workspace.simulate(clinic)
    for question in (holds, FAILS, "flat:0"):
        workspace.answer(run, question, "Nothing missing")
    workspace.revise(clinic, "change_outcome", message="words", outcome="ups.lose_input.holds", says="holds on")
    run = workspace.simulate(clinic)
    assert not {holds, FAILS, "flat:0"} & set(ids(run.review(each=9)))
    assert {q.id for q in run.review(each=9, settled=True) if q.status == "settled"} == {holds, FAILS, "flat:0"}
    workspace.revise(clinic, "change_parameter", message="measured", parameter="battery", value="20min")
    assert {holds, FAILS} & set(ids(workspace.simulate(clinic).review(each=9))) == {holds}
    assert statuses(workspace, clinic) == ["outdated", "settled", "settled"]


def test_answers_incidents_and_stakeholders_follow_a_division(workspace, clinic):
    before = workspace.simulate(clinic)
    workspace.add_stakeholder(clinic, "Electrician", "generator")
    workspace.add_incident(clinic, "No start", ["generator.start.fails", "ups.run_flat"])
    workspace.answer(before, FAILS, "nothing missing")
    workspace.revise(clinic, "divide_outcome", message="two", outcome="generator.start.fails", into=["dry", "flat"])
    workspace.revise(
        clinic, "divide_element", message="two", element="generator", into=["tank", "engine"], prompts="start"
    )
    run = workspace.simulate(clinic)
    (answer,) = workspace.answers(clinic)
    assert (answer.status, answer.subjects) == ("settled", ("engine.start.dry", "engine.start.flat"))
    assert not [id for id in ids(run.review(each=9)) if id.startswith("dead-end:engine")]
    assert set(workspace.stakeholders(clinic)[0].elements) == {"engine", "tank"}
    assert run.check_incidents()[0].reproduced
    found = workspace.compare(before, run)
    assert (found.new.count, found.lost.count, found.new_outcomes, found.lost_dependencies) == (1, 0, [], [])


def test_what_one_does_not_know_goes_first_to_another(workspace, clinic):
    run = workspace.simulate(clinic)
    workspace.revise(clinic, "add_element", message="apart", name="door")
    for person, element in (("Electrician", "ups"), ("Caretaker", "door")):
        workspace.add_stakeholder(clinic, person, element)
    workspace.answer(run, FLAT, "Don\u2019t know", by="Electrician", refer_to="caretaker")
    assert FLAT not in ids(workspace.inbox(run, "Electrician", top=50))
    assert [(q.id, q.status) for q in workspace.inbox(run, "Caretaker")] == [(FLAT, "flagged")]
    assert ids(workspace.inbox(run))[0] == FLAT
    workspace.answer(run, FLAT, "nothing missing", by="Caretaker")
    assert statuses(workspace, clinic) == ["answered", "settled"]


def test_something_missing_stays_open_until_a_revision_that_stands_cites_it(workspace, clinic):
    run = workspace.simulate(clinic)
    workspace.revise(clinic, "add_element", message="too early", question=FAILS, name="alarm")
    workspace.answer(run, FAILS, "something is missing", "An alarm rings", by="Electrician")
    workspace.answer(run, FAILS, "nothing missing", by="Caretaker")
    workspace.revise(clinic, "add_element", message="other", name="door")
    assert statuses(workspace, clinic) == ["open", "settled"]
    workspace.revise(clinic, "add_element", message="Electrician", question=FAILS, name="bell")
    assert statuses(workspace, clinic)[0] == "revised"
    workspace.undo(clinic)
    assert statuses(workspace, clinic)[0] == "open"
    workspace.answer(run, FAILS, "nothing missing", by="electrician")
    assert statuses(workspace, clinic)[0] == "replaced"


def test_answers_given_at_once_are_all_kept(workspace, clinic):
    run = workspace.simulate(clinic)
    with ThreadPoolExecutor(6) as threads:
        list(threads.map(lambda n: workspace.answer(run, FAILS, "dont-know", by=f"person {n}"), range(12)))
    assert [answer.number for answer in workspace.answers(clinic)] == list(range(1, 13))


def test_a_wrong_answer_is_refused(workspace, clinic):
    run = workspace.simulate(clinic)
    wrong = {
        "did you mean": ("dead-end:generator.start.fail", "nothing"),
        'not "maybe"': (FAILS, "maybe"),
        "what is missing": (FAILS, "missing"),
        "the limit is 10,000": (FAILS, "missing", "x" * 10_001),
    }
    for message, arguments in wrong.items():
        with pytest.raises(InputError, match=message):
            workspace.answer(run, *arguments)
    assert workspace.answers(clinic) == []


def test_an_interactive_review_stores_each_answer_and_never_goes_with_json(workspace, clinic, cli):
    run = workspace.simulate(clinic)
    command = [sys.executable, "-m", "whatelse", "review", run.id, "--interactive"]
    typed = "n\n\nwhat\nm\nThe fuel pump\nd\nresearch\n"
    printed = subprocess.run(command, input=typed, capture_output=True, text=True, check=True).stdout
    assert "Stored 3 answers" in printed
    assert [(a.status, a.note, a.refer_to) for a in workspace.answers(clinic)] == [
        ("settled", "", None),
        ("open", "The fuel pump", None),
        ("flagged", "", "research"),
    ]
    cli("review", run.id, "--interactive", "--json", status=2)
    assert {"id", "question", "subject", "value", "text"} <= json.loads(cli("review", run.id, "--json").stdout)[
        0
    ].keys()


def test_what_the_plan_of_a_sampled_run_suggests_is_asked_and_tracked(workspace, name):
    workspace.import_files(ROOT / "examples/sampling/feeds.yaml", name=name)
    run = workspace.sample(name, runs=200)
    first, *others = [question for question in run.review() if question.question == "unplanned"]
    workspace.answer(run, first.id, "nothing missing")
    assert [question for question in run.review() if question.question == "unplanned"] == others


def test_a_mistyped_question_is_not_cited_and_the_report_leaves_out_what_is_settled(workspace, name, tmp_path):
    workspace.import_files(CLINIC, name=name)
    run = workspace.simulate(name)
    asked = next(each for each in run.review() if each.id == "dead-end:generator.start.fails")
    assert asked.text in run.report(tmp_path / "before.html").read_text()
    workspace.answer(run, asked, "nothing missing")
    assert asked.text not in run.report(tmp_path / "after.html").read_text()
    details = {"message": "Timed", "parameter": "battery", "value": "1h"}
    with pytest.raises(InputError, match=f'did you mean "{asked.id}"'):
        workspace.revise(name, "change_parameter", question="dead-end:generator.start.fials", **details)
