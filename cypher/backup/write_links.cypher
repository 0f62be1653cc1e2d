// Restores relationships. Parameters: $type, $rows of [properties, source, target].
UNWIND $rows AS row
MATCH (source) WHERE elementId(source) = row[1]
MATCH (target) WHERE elementId(target) = row[2]
CREATE (source)-[link:$($type)]->(target)
SET link = row[0]
