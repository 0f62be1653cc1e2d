// When does each outcome happen, at the earliest and at the latest? Parameter: $run.
MATCH (:Run {id: $run})-[:HAS_PART]->(:Part)-[:THEN]->+(step:Step)
WITH DISTINCT step
RETURN step.outcome AS outcome, min(step.time) / 60 AS first_minute, max(step.time) / 60 AS last_minute
ORDER BY first_minute, outcome
