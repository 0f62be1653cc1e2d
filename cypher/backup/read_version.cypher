// The nodes of a version, and the relationships from them. Parameters: $model, $version.
MATCH (:Model {name: $model})-[:HAS_VERSION]->(version:Version {number: $version})
MATCH (version)-[:HAS_ELEMENT|HAS_STATE|HAS_PARAMETER|HAS_PROMPT|HAS_OUTCOME|HAS_METRIC|HAS_SCENARIO]->{0,3}(node)
CALL (node) {
  RETURN labels(node) AS kind, properties(node) AS properties, null AS target
  UNION ALL
  MATCH (node)-[link]->(other)
  RETURN type(link) AS kind, properties(link) AS properties, elementId(other) AS target
}
RETURN elementId(node) AS id, kind, properties, target
