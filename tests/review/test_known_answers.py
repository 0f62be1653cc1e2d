"""Models whose answers were had by listing every timeline one by one, checked through Neo4j."""

import json

import pytest

from samples import CASES
from whatelse.store.console import examples


def near(value):
    if isinstance(value, dict):
        return {key: None if item is None else near(item) for key, item in value.items()}
    return pytest.approx(value, abs=2e-9, rel=1e-9)


def check_run(workspace, file, answer):
    run = workspace.simulate(file, scenario=answer["scenario"], deviations=answer["deviations"])
    facts = run.to_dict()
    assert (facts["timelines"], facts["complete"]) == (answer["timelines"], True)
    for metric, figures in answer["metrics"].items():
        assert facts["metrics"][metric] == near(figures)
    for metric, variation in answer["least_variation"].items():
        flat = next(question for question in run.review(metric=metric, each=1) if question.question == "flat")
        assert flat.value == near(variation)
    subsets = {subset.name: subset for subset in run.subsets()}
    assert subsets.keys() == answer["subsets"].keys()
    for subject, expected in answer["subsets"].items():
        assert str(subsets[subject].timelines) == expected["timelines"]
        for side in ("mean", "mean_of_rest"):
            assert {metric: getattr(subsets[subject], side)[metric] for metric in expected[side]} == near(
                expected[side]
            )
    if run.parts == 1:
        assert workspace.cypher(examples()["count_timelines"], {"run": run.id})[0]["timelines"] == run.count
    if "list" in answer:
        listed = {tuple((s.time, s.outcome) for s in t.steps): t for t in run.timelines(worst=run.count + 1)}
        assert len(listed) == len(answer["list"])
        for expected in answer["list"]:
            found = listed[tuple((step["time"], step["outcome"]) for step in expected["steps"])]
            assert {metric: found.metrics[metric] for metric in expected["metrics"]} == near(expected["metrics"])


@pytest.mark.parametrize("file", sorted(CASES.glob("*.*")), ids=lambda file: file.stem)
def test_every_known_run_comes_out_right(workspace, file):
    for answer in json.loads((CASES / "answers" / f"{file.stem}.json").read_text()):
        check_run(workspace, file, answer)


def test_a_server_in_docker_gives_the_known_answers():
    import docker
    from testcontainers.community.neo4j import Neo4jContainer

    import whatelse
    from whatelse.store.jars import neo4j_version

    try:
        docker.from_env().ping()
    except docker.errors.DockerException:
        pytest.skip("there is no Docker engine")
    container = Neo4jContainer(f"neo4j:{neo4j_version()}-community").with_env(
        "NEO4J_dbms_usage__report_enabled", "false"
    )
    with container, whatelse.connect(container.get_connection_url(), container.username, container.password) as space:
        for stem in ("clinic", "rejoin"):
            for answer in json.loads((CASES / "answers" / f"{stem}.json").read_text()):
                check_run(space, CASES / f"{stem}.yaml", answer)
