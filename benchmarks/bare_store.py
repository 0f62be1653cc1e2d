"""The yardstick for storing: a bare script that writes steps, each with an OF and a THEN, from two threads."""

import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import neo4j

BATCH = 4_000
WRITE = """
WITH COLLECT { UNWIND $outcomes AS id MATCH (o) WHERE elementId(o) = id RETURN o } AS outcomes
UNWIND range(0, size($steps) - 1) AS i
WITH $steps[i] AS properties, outcomes[i % size(outcomes)] AS outcome
CREATE (step:Step)-[:OF]->(outcome) SET step = properties
WITH collect(step) AS steps
UNWIND range(1, size(steps) - 1) AS i
WITH steps[i - 1] AS earlier, steps[i] AS later
CREATE (earlier)-[:THEN]->(later)
"""
SAMPLE = """
MATCH (:Run {id: $run})<-[:HAS_RUN]-()-[:HAS_ELEMENT]->()-[:HAS_PROMPT]->()-[:HAS_OUTCOME]->(o)<-[:OF]-(step)
WITH o, step ORDER BY rand() LIMIT $size
RETURN collect(DISTINCT elementId(o)) AS outcomes, collect(properties(step)) AS steps
"""


def steps_a_second(variables: dict[str, str], run: str, steps: int) -> float:
    """Write as many steps as a run has, with properties drawn from its own, and return the rate."""
    auth = variables["NEO4J_USERNAME"], variables["NEO4J_PASSWORD"]
    with neo4j.GraphDatabase.driver(variables["NEO4J_URI"], auth=auth, telemetry_disabled=True) as driver:
        batch: dict[str, Any] = driver.execute_query(SAMPLE, run=run, size=BATCH, database_="neo4j").records[0].data()
        batches = max(steps // len(batch["steps"]), 1)
        began = time.perf_counter()
        with ThreadPoolExecutor(2) as threads:
            list(threads.map(lambda _: driver.execute_query(WRITE, batch, database_="neo4j"), range(batches)))
        return batches * len(batch["steps"]) / (time.perf_counter() - began)
