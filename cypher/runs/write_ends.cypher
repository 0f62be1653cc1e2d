// Stores the ends of timelines. Parameter: $rows of [part, properties].
UNWIND $rows AS row
MATCH (part) WHERE elementId(part) = row[0]
CREATE (part)-[:_HAS_END]->(end:End)
SET end = row[1]
RETURN collect(elementId(end)) AS ids
