// Every node that is no model and belongs to no version or run, such as an answer, and the relationships from it.
// A search is stored with its samples at once, so they are reached through it, and none is missed.
MATCH (record:!(Model|Version|Element|State|Parameter|Prompt|Outcome|Metric|Scenario|Run|Part|Step|End
                |Sample|_Stretch|_Snapshot|_Unfinished|_Restoring|_Receipt|_Schema))
MATCH (record)-[:HAS_SAMPLE]->{0,1}(node)
CALL (node) {
  RETURN labels(node) AS kind, properties(node) AS properties, null AS target
  UNION ALL
  MATCH (node)-[link]->(other)
  RETURN type(link) AS kind, properties(link) AS properties, elementId(other) AS target
}
RETURN elementId(node) AS id, kind, properties, target
