// Weighs stretches, and links each to what follows it. Parameter: $rows of [stretch, stretches or one end, weights].
UNWIND $rows AS row
MATCH (stretch) WHERE elementId(stretch) = row[0]
SET stretch += row[2]
WITH stretch, row[1] AS following
MATCH (stretch)-[:_LAST]->(last)
UNWIND following AS id
MATCH (next) WHERE elementId(next) = id
OPTIONAL MATCH (next)-[:_FIRST]->(first)
WITH stretch, next, last, coalesce(first, next) AS first
CREATE (stretch)-[:_NEXT]->(next), (last)-[:THEN]->(first)
