// Adds an incident, or replaces the one of that name, under the model's lock. Parameters: $model, $properties.
MATCH (model:Model {name: $model})
SET model._lock = true
REMOVE model._lock
MERGE (model)-[:HAS_INCIDENT]->(incident:Incident {_key: $properties._key})
SET incident = $properties, incident.created = datetime()
