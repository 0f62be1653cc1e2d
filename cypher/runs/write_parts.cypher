// Adds parts to an unfinished run. Parameters: $run, $rows of properties.
MATCH (run) WHERE elementId(run) = $run
UNWIND $rows AS row
CREATE (run)-[:HAS_PART]->(part:Part)
SET part = row
RETURN collect(elementId(part)) AS ids
