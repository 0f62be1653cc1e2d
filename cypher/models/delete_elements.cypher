// Deletes the elements of a draft, with all that they own. Parameter: $node.
MATCH (draft:_Draft)-[:HAS_ELEMENT]->(element) WHERE elementId(draft) = $node
CALL (element) {
  MATCH (element)-[:HAS_STATE|HAS_PARAMETER|HAS_PROMPT|HAS_OUTCOME]->{0,2}(owned)
  DETACH DELETE owned
} IN TRANSACTIONS OF 500 ROWS
