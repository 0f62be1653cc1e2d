// How badly can it end? In a run of several parts, each end holds its part's share. Parameters: $run, $metric.
MATCH (:Run {id: $run})-[:HAS_PART]->(part:Part)-[:THEN]->+(last:End)
WITH DISTINCT part, last
RETURN part.number AS part, last[$metric] AS final
ORDER BY final DESC LIMIT 10
