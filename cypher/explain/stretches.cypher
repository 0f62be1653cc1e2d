// How do a run's stretches follow one another, at what odds, and with what final metrics?
// Past a bound on deviations a stretch goes on through branches, so then every step of it has to be read.
// Parameters: $run, $columns (metrics and terms), $bounded.
MATCH (:Run {id: $run})-[:HAS_PART]->(part)-[:_HAS_STRETCH]->(stretch)
OPTIONAL MATCH (stretch)-[:_FIRST]->(first)
CALL (stretch, first) {
  MATCH (stretch)-[:_LAST]->(last) WHERE $bounded AND first IS NOT NULL
  MATCH path = (first) ((earlier)-[:THEN]->() WHERE earlier <> last)* (last)
  UNWIND nodes(path)[1..] AS step
  WITH step WHERE step.probability IS NOT NULL
  RETURN collect([step.outcome, step.probability]) AS passed
}
RETURN part.number AS part, stretch._number AS number, elementId(stretch) AS id, stretch._length AS length,
       stretch._choice AS choice, first.outcome AS outcome, first.time AS time, first.probability AS chance, passed,
       [(stretch)-[:_NEXT]->(next:_Stretch) | next._number] AS following,
       head([(stretch)-[:_NEXT]->(end:End) | [column IN $columns | coalesce(end[column], 0.0)]]) AS finals
ORDER BY part, number
