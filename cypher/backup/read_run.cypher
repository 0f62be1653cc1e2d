// The nodes of a run, and the relationships from them. Parameter: $run.
MATCH (run:Run {id: $run})
CALL (run) {
  MATCH (run)-[:HAS_PART|_HAS_SNAPSHOT|_HAS_END|_HAS_STRETCH]->{0,2}(node)
  RETURN node
  UNION ALL
  MATCH (run)-[:HAS_PART]->()-[:_HAS_STRETCH]->(stretch)
  MATCH (first)<-[:_FIRST]-(stretch)-[:_LAST]->(last)
  MATCH (first) ((earlier)-[:THEN]->() WHERE earlier <> last)* (node)
  RETURN node
}
CALL (node) {
  RETURN labels(node) AS kind, properties(node) AS properties, null AS target
  UNION ALL
  MATCH (node)-[link]->(other)
  RETURN type(link) AS kind, properties(link) AS properties, elementId(other) AS target
}
RETURN elementId(node) AS id, kind, properties, target
