// How do a run's stretches of steps follow one another, and where in them do some outcomes happen?
// Parameters: $run, $outcomes (full names), $elements (theirs: only parts that own one are walked step by step),
// $metrics (names).
MATCH (:Run {id: $run})-[:HAS_PART]->(part)
WITH part, [name IN $elements WHERE name IN part.elements] AS own
MATCH (part)-[:_HAS_STRETCH]->(stretch)
CALL (stretch, own) {
  WITH stretch, own WHERE own <> []
  MATCH (first)<-[:_FIRST]-(stretch)-[:_LAST]->(last)
  MATCH (first) ((earlier)-[:THEN]->() WHERE earlier <> last)* (step)
  WHERE step.outcome IN $outcomes AND split(step.outcome, '.')[0] IN own
  WITH step ORDER BY step.time
  RETURN collect([step.time, step.outcome]) AS steps
}
RETURN part.number AS part, elementId(stretch) AS id, steps,
       CASE WHEN stretch._choice > 0 THEN head([(stretch)-[:_FIRST]->(step) | step.outcome]) END AS deviation,
       [(stretch)-[:_NEXT]->(next:_Stretch) | elementId(next)] AS following,
       head([(stretch)-[:_NEXT]->(end:End) | [name IN $metrics | coalesce(end[name], 0.0)]]) AS finals
ORDER BY part, stretch._number
