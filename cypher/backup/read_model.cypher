// A model's own node, and the relationships from it. Parameter: $model.
MATCH (node:Model {name: $model})
CALL (node) {
  RETURN labels(node) AS kind, properties(node) AS properties, null AS target
  UNION ALL
  MATCH (node)-[link]->(other)
  RETURN type(link) AS kind, properties(link) AS properties, elementId(other) AS target
}
RETURN elementId(node) AS id, kind, properties, target
