import pytest

from samples import CLINIC
from whatelse import InputError

EVERYTHING_OF = """MATCH (:Model {name: $name}) (()-[link]->() WHERE type(link) <> 'SCHEDULES'){0,7} (node)
    RETURN DISTINCT elementId(node) AS id"""


def test_a_deleted_model_leaves_nothing_behind_and_its_name_is_free(cli, workspace, name):
    workspace.import_files(CLINIC, name=name)
    run = workspace.simulate(name)
    workspace.add_stakeholder(name, "Plant", "GEN-1A")
    workspace.answer(run, run.review()[0], "nothing missing")
    workspace.search(name, {"battery": "1h..2h"}, when="unserved_kwh > 1", samples=2)
    workspace.revise(name, "change_parameter", message="Timed", parameter="battery", value="1h")
    ids = [row["id"] for row in workspace.cypher(EVERYTHING_OF, {"name": name})]

    assert "was not deleted" in cli("delete", "--model", name, status=2).stderr
    with pytest.raises(InputError, match="is one version"):
        workspace.delete_model(f"{name}@1")
    assert cli.json("delete", "--model", name, "--yes") == {"deleted": [name]}
    assert len(ids) > 40
    assert workspace.cypher("MATCH (node) WHERE elementId(node) IN $ids RETURN node", {"ids": ids}) == []
    assert workspace.import_files(CLINIC, name=name).version == 1
    assert workspace.answers(name) == []
