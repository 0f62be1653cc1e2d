// Deletes a hidden node, and the nodes that it alone holds. Parameter: $node.
MATCH (node:_Unfinished) WHERE elementId(node) = $node
CALL (node) {
  MATCH (node)-[:HAS_PARAMETER|HAS_METRIC|HAS_SCENARIO|HAS_PART|_HAS_SNAPSHOT]->(owned)
  DETACH DELETE owned
}
DETACH DELETE node
