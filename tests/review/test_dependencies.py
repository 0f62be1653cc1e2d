"""A technician is called by every asset and repairs each, which must not make every asset depend on every other."""

import pytest

from samples import INVENTORY

SITE = INVENTORY + "LIGHTS,Load,ATS-1,5,,Lab,\nTECH,Technician,,,,,\n"


@pytest.fixture
def run(workspace, write, name):
    return workspace.simulate(write(SITE, f"{name}.csv"), deviations=1)


def test_the_examples_follow_what_is_needed_and_take_labels(cli, run):
    def asked(example, *parameters, **options):
        flags = [word for each in (f"run={run.id}", *parameters) for word in ("--param", each)]
        return cli("cypher", "--example", example, *flags, **options)

    assert asked("what_it_needs", "element=lights").stdout.split()[2:] == ["ATS-1", "GEN-1", "GRID", "TECH"]
    assert asked("what_depends_on", "element=LIGHTS").stdout.startswith("No rows.")
    assert 'did you mean "lights"' in asked("what_depends_on", "element=LIGHT", status=2).stderr


def test_a_tie_that_a_revision_adds_is_needed_even_against_the_flow(workspace, run):
    details = {"outcome": "LIGHTS.go_down.stops", "prompt": "GEN-1.fail"}
    workspace.revise(run.model, "add_edge", message="Nobody can start it in the dark", **details)
    later = workspace.simulate(run.model, deviations=1)
    assert [each.text for each in workspace.compare(run, later).new_dependencies] == ["GEN-1 depends on LIGHTS"]
    query = """MATCH (:Run {id: $run})<--(:Version)-->(:Element {name: 'gen_1'})-[tie:DEPENDS_ON]->(other)
        RETURN other.label AS on, tie.kind AS kind"""
    kinds = {row["on"]: row["kind"] for row in workspace.cypher(query, {"run": later.id})}
    assert kinds == {"ATS-1": "called", "LIGHTS": "needs", "TECH": "needs", "Any failure": "bookkeeping"}
