// "sample": any timeline will do, so take one with an outcome that some timelines have and others lack.
// Parameters: $run, $seed (the same seed gives the same outcomes), $elements (names, or null for all), $limit.
MATCH (:Run {id: $run})-[subset:HAS_SUBSET]->(outcome:Outcome)<-[:HAS_OUTCOME]-(prompt)
WHERE subset.share < 1 AND prompt.quiet IS NULL AND COUNT { (prompt)-[:HAS_OUTCOME]->() } > 1
  AND ($elements IS NULL OR split(outcome.name, '.')[0] IN $elements)
WITH DISTINCT outcome
RETURN outcome.name AS subject
ORDER BY (outcome._number * 7919 + $seed) % 10007 LIMIT $limit
