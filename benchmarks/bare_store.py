"""The yardstick for storing: a bare script that writes a run's steps and stretches again, from two threads."""

import time
from concurrent.futures import ThreadPoolExecutor

import neo4j

BATCH = 4_000
SAMPLE = """
MATCH (run:Run {id: $run})-[:HAS_PART]->(part)
CALL (run) {
  MATCH (run)<-[:HAS_RUN]-()-[:HAS_ELEMENT]->()-[:HAS_PROMPT]->()-[:HAS_OUTCOME]->(outcome)<-[:OF]-(step)
  WITH outcome, step ORDER BY rand() LIMIT $size
  RETURN collect(DISTINCT elementId(outcome)) AS outcomes, collect(properties(step)) AS steps
}
RETURN outcomes, steps, COLLECT {
  MATCH (part)-[:_HAS_STRETCH]->(stretch) WHERE rand() < toFloat($size) / run.steps RETURN properties(stretch)
} AS stretches
"""
WRITE = """
WITH COLLECT { UNWIND $outcomes AS id MATCH (outcome) WHERE elementId(outcome) = id RETURN outcome } AS outcomes
UNWIND range(0, size($steps) - 1) AS i
WITH $steps[i] AS properties, outcomes[i % size(outcomes)] AS outcome
CREATE (step:Step)-[:OF]->(outcome) SET step = properties
WITH collect(step) AS steps
CALL (steps) {
  UNWIND range(1, size(steps) - 1) AS i
  WITH steps[i - 1] AS earlier, steps[i] AS later
  CREATE (earlier)-[:THEN]->(later)
}
UNWIND range(0, size($stretches) - 1) AS i
WITH $stretches[i] AS properties, steps[0] AS owner, steps[i] AS first, steps[-i] AS last
CREATE (owner)-[:_HAS_STRETCH]->(stretch:_Stretch)-[:_FIRST]->(first), (last)<-[:_LAST]-(stretch)-[:_NEXT]->(last)
SET stretch = properties
"""


def steps_a_second(variables: dict[str, str], run: str, steps: int) -> float:
    """Write as many nodes and relationships as a run of one part has, drawn from its own, and return the rate."""
    auth = variables["NEO4J_USERNAME"], variables["NEO4J_PASSWORD"]
    with neo4j.GraphDatabase.driver(variables["NEO4J_URI"], auth=auth, telemetry_disabled=True) as driver:
        batch = driver.execute_query(SAMPLE, run=run, size=BATCH, database_="neo4j").records[0].data()
        batches, began = steps // BATCH, time.perf_counter()
        with ThreadPoolExecutor(2) as threads:
            list(threads.map(lambda _: driver.execute_query(WRITE, batch, database_="neo4j"), range(batches)))
        return batches * BATCH / (time.perf_counter() - began)
