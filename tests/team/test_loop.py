import pytest

STORM = ["utility.fail", "GEN-1A.start.runs", "fuel_pump.refill.stalls at 1h", "ups.run_flat at 2h 15min"]
PUMP = {"name": "fuel_pump", "prompt": "refill", "outcome": "refills", "scheduled_by": "generator.start.runs"}
ROUNDS = [
    (2, 'no element "fuel_pump"', "high:generator.start.runs", "add_element", PUMP | {"after": "1h"}),
    (
        2,
        'no outcome "stalls"',
        "single-outcome:fuel_pump.refill",
        "add_outcome",
        {"prompt": "fuel_pump.refill", "name": "stalls", "probability": 0.05},
    ),
    (
        3,
        'needs "on_battery"',
        "dead-end:fuel_pump.refill.stalls",
        "add_edge",
        {"outcome": "fuel_pump.refill.stalls", "prompt": "ups.lose_input", "after": "1h"},
    ),
]


def test_three_rounds_of_questions_and_revisions_bring_out_a_known_incident(workspace, clinic):
    workspace.add_stakeholder(clinic, "Plant", "GEN-1A")
    workspace.add_incident(clinic, "March storm", STORM)
    first = run = workspace.simulate(clinic)
    for reached, block, question, kind, details in ROUNDS:
        (match,) = run.check_incidents()
        assert (match.reproduced, match.reached) == (False, reached)
        assert block in match.blocked_by
        assert question in [each.id for each in workspace.inbox(run, "Plant", top=30)]
        workspace.answer(run, question, "something is missing", "the fuel pump", by="Plant")
        assert [answer.question for answer in workspace.answers(clinic, open=True)] == [question]
        version = workspace.revise(clinic, kind, message="The plant says so", question=question, **details)
        assert (workspace.answers(clinic)[-1].status, workspace.answers(clinic)[-1].revised_in) == (
            "revised",
            version.number,
        )
        assert workspace.status(clinic).unchecked == ["March storm"]
        run = workspace.simulate(clinic)

    (match,) = run.check_incidents()
    assert match.reproduced
    assert run.timeline(match.timeline).metrics == {"unserved_kwh": pytest.approx(40 * (28_800 - 8_110) / 3_600)}

    found = workspace.compare(first, run)
    assert [(each.dependent, each.on) for each in found.new_dependencies] == [
        ("fuel_pump", "generator"),
        ("ups", "fuel_pump"),
    ]
    assert ([each.id for each in found.new.first], found.lost.count, found.changed.count) == ([match.timeline], 0, 0)
    assert [(m.before, m.after) for m in found.metrics if m.figure == "mean"] == [(155, pytest.approx(179.963))]
    assert [each.question for each in found.revisions] == [each[2] for each in ROUNDS]

    status = workspace.status(clinic)
    assert (status.good_enough, status.unreviewed) == (False, ["utility", "ups"])
    workspace.criteria(clinic, reviewed=50)
    assert workspace.status(clinic).good_enough
