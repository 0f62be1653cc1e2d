// Deletes the subsets and the ends of a hidden run. Parameter: $node.
MATCH (run:_UnfinishedRun) WHERE elementId(run) = $node
CALL (run) {
  MATCH (run)-[subset:HAS_SUBSET]->() RETURN subset, null AS end
  UNION ALL
  MATCH (run)-[:HAS_PART]->()-[:_HAS_END]->(end) RETURN null AS subset, end
}
CALL (subset, end) {
  DELETE subset
  DETACH DELETE end
} IN TRANSACTIONS OF 10000 ROWS
