import signal
import time

import pytest

import samples
import whatelse
from samples import CLINIC, campus
from whatelse import WhatelseError
from whatelse.model.data import to_data
from whatelse.store import batches, run_writer, schema, unfinished
from whatelse.store.database import Database
from whatelse.store.run_writer import RunWriter


def count(workspace, pattern):
    return workspace.cypher(f"MATCH {pattern} RETURN count(*) AS n")[0]["n"]


def wait_until_storing(workspace, name, process):
    steps = f"(:Model {{name: '{name}'}})-->()-[:HAS_ELEMENT]->()-[:HAS_PROMPT]->()-[:HAS_OUTCOME]->()<-[:OF]-()"
    while not count(workspace, steps):
        assert process.poll() is None
        time.sleep(0.05)
    return steps


def test_a_model_comes_back_from_the_graph_as_it_went_in(workspace, write, name):
    hostile = "'}) DETACH DELETE n // \"é\n"
    data = samples.campus(2, shared=True) | {"description": hostile, "parameters": {"a": True, "b": 1, "c": 1.0}}
    data["elements"]["crew"] |= {"label": hostile, "properties": {"z`z": hostile, "a": 2}}
    file = write(data)
    assert [workspace.import_files(file).new for _ in range(2)] == [True, False]
    assert repr(to_data(samples.model_of(workspace.export(name)))) == repr(to_data(samples.model_of(file)))


def test_the_graph_is_as_the_docs_draw_it(workspace, name):
    workspace.import_files(CLINIC, name=name)
    run = workspace.simulate(name)
    version = f"(:Model {{name: '{name}'}})-[:HAS_VERSION]->(:Version {{number: 1}})"
    owned = f"{version}-[:HAS_ELEMENT]->(:Element)"
    assert count(workspace, f"{owned}-[:HAS_STATE]->(:State)") == 4
    assert count(workspace, f"{owned}-[:HAS_PROMPT]->(:Prompt)-[:HAS_OUTCOME]->(:Outcome)-[:SCHEDULES]->(:Prompt)") == 4
    assert count(workspace, f"{owned}-[:DEPENDS_ON]->(:Element {{name: 'utility'}})") == 2
    first = f"MATCH {version}-[:HAS_RUN]->(:Run {{id: $run}})-[:HAS_PART]->(:Part)-[:THEN]->(s:Step)-[:OF]->(o:Outcome)"
    assert workspace.cypher(f"{first} RETURN properties(s) AS step, o.name AS of", {"run": run.id}) == [
        {"of": "utility.fail.lost"}
        | {"step": {"time": 0, "outcome": "utility.fail.lost", "unserved_kwh": 0, "sets": '{"up": false}'}}
    ]


def test_a_timeline_longer_than_a_batch_is_stored_whole_and_deleted_whole(workspace, write):
    tick = {"outcomes": {"o": {"schedule": [{"prompt": "a.tick", "after": 1}]}}}
    scenario = {"until": 9_000, "calendar": [{"prompt": "a.tick"}]}
    workspace.import_files(
        file := write({"whatelse": 1, "elements": {"a": {"prompts": {"tick": tick}}}, "scenarios": {"s": scenario}})
    )
    before = count(workspace, "()"), count(workspace, "()-->()")
    run = workspace.simulate(file)
    assert [step.time for step in run.timelines()[0].steps] == list(range(9_001))
    workspace.delete_run(run.id)
    assert (count(workspace, "()"), count(workspace, "()-->()")) == before


def test_a_run_killed_while_it_is_stored_never_shows_and_is_cleared_away(cli, workspace, write, name):
    process = cli.start("simulate", write(samples.campus(20, shared=True)), "--deviations", 2)
    steps = wait_until_storing(workspace, name, process)
    process.kill()
    process.communicate()
    assert workspace.runs(name) == []
    assert workspace.simulate(CLINIC).count == 2
    assert workspace.runs(name) == []
    time.sleep(1)  # the server may still have been committing the last batch
    assert count(workspace, steps) == count(workspace, "(:_Unfinished)") == 0


def test_ctrl_c_keeps_whole_timelines_and_resume_finishes_the_run(cli, workspace, write, name):
    process = cli.start("simulate", write(samples.campus(15, shared=True)), "--deviations", 2)
    wait_until_storing(workspace, name, process)
    process.send_signal(signal.SIGINT)
    assert "--resume" in process.communicate()[1]
    (cut,) = workspace.runs(name)
    assert (process.returncode, cut.complete) == (3, False)
    assert 0 < cut.count == count(workspace, f"(:Run {{id: '{cut.id}'}})-[:HAS_PART]->()-[:THEN]->+(:End)")
    assert "another --deviations" in cli("simulate", "--resume", cut.id, "--deviations", 1, status=2).stderr
    whole = cli.json("simulate", name, "--deviations", 2, "--resume")
    assert (whole["run"], whole["complete"], len(workspace.runs(name))) == (cut.id, True, 1)
    assert int(whole["timelines"]) == len(samples.every_timeline(samples.setup(samples.campus(15, shared=True)), 2))


def test_a_run_of_several_parts_that_is_stopped_in_storing_resumes_to_the_same_subsets(home, write, monkeypatch):
    class Impatient(whatelse.Progress):
        stages = ()

        def stage(self, what, total=None):
            self.stages += (what,)

        def advance(self, units):
            self.stop_requested = self.stages[-1] == "Storing" and self.stages.count("Storing") == 1

    monkeypatch.setattr(run_writer, "ROWS_IN_A_BATCH", batches.ROWS_IN_A_BATCH // 20)
    with whatelse.connect(home=home, progress=Impatient()) as space:
        file = write(samples.campus(4, shared=False))
        cut = space.simulate(file)
        assert 1 < cut.count < 29**4
        assert cut.subset("utility").timelines == cut.count
        assert space.resume(cut.id).subsets() == space.simulate(file).subsets()


def test_a_database_from_a_later_release_is_refused(workspace, monkeypatch):
    monkeypatch.setattr(schema, "VERSION", 0)
    with pytest.raises(whatelse.WhatelseError, match="upgrade"):
        schema.migrate(workspace._database)


def test_a_writer_whose_work_was_cleared_says_so_and_the_run_that_it_would_replace_stays(workspace, write, monkeypatch):
    run, finish = workspace.simulate(write(campus(2, shared=True)), max_steps=300), RunWriter.finish

    def cleared_first(writer, *arguments):
        unfinished.delete(writer._database, "_UnfinishedRun", writer._node)
        finish(writer, *arguments)

    monkeypatch.setattr(RunWriter, "finish", cleared_first)
    with pytest.raises(WhatelseError, match="another command cleared it"):
        workspace.resume(run)
    assert workspace.run(run.id).to_dict() == run.to_dict()


def test_subsets_that_are_tallied_again_after_a_deadlock_are_stored_once(workspace, write, monkeypatch):
    model, query = write(campus(1, shared=True)), Database.query
    once = workspace.simulate(model)

    def repeating(database, name, /, **parameters):
        return [query(database, name, **parameters) for _ in range(1 + (name == "subsets/tally"))][-1]

    monkeypatch.setattr(Database, "query", repeating)
    count = "MATCH (:Run {id: $run})-[subset:HAS_SUBSET]->() RETURN count(subset)"
    assert workspace.cypher(count, {"run": workspace.simulate(model).id}) == workspace.cypher(count, {"run": once.id})


def test_a_run_from_a_list_answers_about_terms_as_the_run_itself_does(workspace, write, name):
    run, term = workspace.simulate(write(campus(2, shared=False))), "unserved_kwh.building1"
    (listed,) = workspace.runs(name)
    assert listed.review(metric=term) == run.review(metric=term)
    assert listed.subsets() == run.subsets()
    assert term in listed.subsets()[0].mean
