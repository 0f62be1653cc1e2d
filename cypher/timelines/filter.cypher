// Which stretches of steps can a timeline take if it must avoid some subjects, and where does it meet the wanted ones?
// A stretch lists the subjects that some timeline first meets there, which is all that a filter needs.
// Parameters: $run, $with and $without (numbers of subjects), $metric (or null).
MATCH (:Run {id: $run})-[:HAS_PART]->(part)-[:_HAS_STRETCH]->(stretch)
WHERE none(subject IN $without WHERE subject IN stretch._subjects)
WITH part, stretch, head([(stretch)-[:_NEXT]->(end:End) | end]) AS end
RETURN part.number AS part, elementId(stretch) AS id, stretch._length AS length, stretch._choice AS choice,
       [subject IN $with WHERE subject IN stretch._subjects] AS meets,
       [(stretch)-[:_NEXT]->(next:_Stretch) | elementId(next)] AS following,
       CASE WHEN end IS NOT NULL THEN coalesce(end[coalesce($metric, '')], 0.0) END AS final
ORDER BY part, stretch._number
