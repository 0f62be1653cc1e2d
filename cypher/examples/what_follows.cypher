// What can happen after an outcome, and how soon at the earliest? Parameters: $run, $outcome.
MATCH (:Run {id: $run})-[:HAS_PART]->(:Part)-[:THEN]->+(cause:Step {outcome: $outcome})
WITH DISTINCT cause
MATCH (cause)-[:THEN]->+(later:Step)
WITH DISTINCT cause, later
RETURN later.outcome AS outcome, min(later.time - cause.time) AS seconds_later
ORDER BY seconds_later, outcome
