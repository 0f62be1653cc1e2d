// Can one outcome come before another, and how long before? Parameters: $run, $a and $b (outcomes).
MATCH (:Run {id: $run})-[:HAS_PART]->(:Part)-[:THEN]->+(a:Step {outcome: $a})
WITH DISTINCT a
MATCH (a)-[:THEN]->+(b:Step {outcome: $b})
WITH DISTINCT a, b
WITH min(b.time - a.time) AS least_seconds, max(b.time - a.time) AS most_seconds WHERE least_seconds IS NOT NULL
RETURN least_seconds, most_seconds
