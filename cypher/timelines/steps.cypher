// What are the steps of these stretches, in order, and the end that follows each? Parameter: $stretches (their nodes).
UNWIND $stretches AS id
MATCH (stretch) WHERE elementId(stretch) = id
CALL (stretch) {
  MATCH (first)<-[:_FIRST]-(stretch)-[:_LAST]->(last)
  MATCH path = (first) ((earlier)-[:THEN]->() WHERE earlier <> last)* (last)
  UNWIND nodes(path) AS step
  RETURN collect(properties(step)) AS steps
}
RETURN id, stretch._choice AS choice, steps, head([(stretch)-[:_NEXT]->(end:End) | properties(end)]) AS end
