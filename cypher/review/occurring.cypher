// Which outcomes have a step in some timeline of a run? Parameter: $run.
MATCH (:Run {id: $run})-[:HAS_SUBSET]->(outcome:Outcome)
RETURN DISTINCT outcome.name AS name
