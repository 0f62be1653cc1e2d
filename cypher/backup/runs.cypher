// Which runs are finished, newest first? Parameter: $run (an id, or null for all).
MATCH (:Version)-[:HAS_RUN]->(run:Run) WHERE $run IS NULL OR run.id = $run
RETURN run.id AS id, run.created AS created ORDER BY created DESC
