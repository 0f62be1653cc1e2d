// Changes some of a model's criteria, under its lock. Parameters: $model, $changes.
MATCH (model:Model {name: $model})
SET model._lock = true
REMOVE model._lock
MERGE (model)-[:HAS_CRITERIA]->(criteria:Criteria)
SET criteria += $changes
