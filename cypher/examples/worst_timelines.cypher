// What went wrong in the ten worst timelines? This walks every path, so it suits small runs. Parameters: $run, $metric.
MATCH path = (:Run {id: $run})-[:HAS_PART]->(:Part)-[:THEN]->+(last:End)
WITH path, last ORDER BY last[$metric] DESC, length(path) LIMIT 10
RETURN last[$metric] AS final, [step IN nodes(path) WHERE step.deviation | step.outcome] AS deviations
