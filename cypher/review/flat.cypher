// "flat": in a run of one part, which timeline has the least mean of (metric after a step - final metric) squared?
// It walks every path, a stretch of steps at a time. Parameters: $run, $metric, $column (the metric's place).
MATCH (:Run {id: $run})-[:HAS_PART]->()<-[:_LAST]-(start)
MATCH path = (start)-[:_NEXT*]->(end:End)
WITH nodes(path)[1..-1] AS stretches, end[$metric] AS final
WITH stretches, reduce(steps = 0, s IN stretches | steps + s._length) AS steps,
     reduce(total = 0.0, s IN stretches |
            total + s._squares[$column] + s._length * (s._centres[$column] - final) ^ 2) AS total
WITH stretches, CASE steps WHEN 0 THEN 0.0 ELSE total / steps END AS value
ORDER BY value, size([s IN stretches WHERE s._choice > 0]) LIMIT 1
RETURN value, [s IN stretches | elementId(s)] AS stretches
