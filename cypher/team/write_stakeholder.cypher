// Adds a stakeholder, or replaces the one of that name, under the model's lock. Parameters: $model, $properties.
MATCH (model:Model {name: $model})
SET model._lock = true
REMOVE model._lock
MERGE (model)-[:HAS_STAKEHOLDER]->(stakeholder:Stakeholder {_key: $properties._key})
SET stakeholder = $properties, stakeholder.created = datetime()
