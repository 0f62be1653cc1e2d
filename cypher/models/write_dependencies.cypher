// Adds the dependency network. Parameter: $rows of [dependent element, the element that it depends on, kind].
UNWIND $rows AS row
MATCH (dependent) WHERE elementId(dependent) = row[0]
MATCH (other) WHERE elementId(other) = row[1]
CREATE (dependent)-[:DEPENDS_ON {kind: row[2]}]->(other)
