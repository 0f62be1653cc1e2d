// Deletes the steps of a hidden run, a few stretches at a time. Parameter: $node.
MATCH (run:_UnfinishedRun)-[:HAS_PART]->()-[:_HAS_STRETCH]->(stretch) WHERE elementId(run) = $node
WITH collect(elementId(stretch)) AS ids
UNWIND ids AS id
CALL (id) {
  MATCH (stretch) WHERE elementId(stretch) = id
  CALL (stretch) {
    MATCH (first)<-[:_FIRST]-(stretch)-[:_LAST]->(last)
    MATCH (first) ((earlier)-[:THEN]->() WHERE earlier <> last)* (step)
    RETURN collect(step) AS steps
  }
  FOREACH (step IN steps | DETACH DELETE step)
  DETACH DELETE stretch
} IN TRANSACTIONS OF 100 ROWS
