// Takes a model's lock by writing to it, and only then reads its latest version. Parameter: $model.
MERGE (model:Model {name: $model})
SET model._lock = true
REMOVE model._lock
WITH model
OPTIONAL MATCH (model)-[:HAS_VERSION]->(version:Version)
RETURN coalesce(version.number, 0) AS number
ORDER BY number DESC LIMIT 1
