import pytest

from whatelse import InputError, LimitError


@pytest.mark.parametrize(
    "query",
    [
        "CREATE (:Trespass)",
        "MATCH (n:Trespass) DETACH DELETE n",
        "CALL () { CREATE (:Trespass) } IN TRANSACTIONS",
        "CREATE INDEX trespass FOR (n:Trespass) ON n.x",
        "LOAD CSV FROM 'file:///FILE' AS row RETURN row",
        "RETURN COLLECT { LOAD CSV FROM 'file:///FILE' AS row RETURN row } AS rows",
        "SHOW USERS",
        "SHOW TRANSACTIONS",
        "TERMINATE TRANSACTION 'neo4j-transaction-0'",
        "CALL dbms.listConfig()",
        "MATCH p = ANY SHORTEST (:Part)-[:THEN]->+(:Step)-[:THEN]->+(:End) RETURN p",
        "RETURN db . `nameFromElementId` /* */ ('x')",
    ],
)
def test_a_query_that_does_more_than_read_the_graph_is_refused(workspace, write, query):
    with pytest.raises(InputError, match="refused"):
        workspace.cypher(query.replace("/FILE", str(write("secret", "secret.csv"))))
    assert workspace.cypher("MATCH (n:Trespass) RETURN n") == []


def test_ordinary_queries_pass_whatever_their_text_holds(workspace):
    query = (
        "RETURN 'LOAD CSV apoc.x(' AS text, duration.between(date('2020-01-01'), date('2020-01-03')) AS days, $p AS p"
    )
    assert workspace.cypher(query, {"p": "') DELETE n"}) == [
        {"text": "LOAD CSV apoc.x(", "days": "P2D", "p": "') DELETE n"}
    ]
    assert {"label": "_Schema"} in workspace.cypher("CALL db.labels()")
    with pytest.raises(InputError, match="Invalid input"):
        workspace.cypher("MACH (n) RETURN n")


def test_a_query_that_runs_away_ends_at_its_time_limit(workspace):
    with pytest.raises(LimitError, match="time limit of 1 seconds"):
        workspace.cypher("UNWIND range(1, 100000) AS a UNWIND range(1, 100000) AS b RETURN sum(a % b)", max_time=1)
