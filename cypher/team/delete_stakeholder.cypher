// Removes a stakeholder. Parameters: $model, $key (the name, case-folded).
MATCH (:Model {name: $model})-[:HAS_STAKEHOLDER]->(stakeholder {_key: $key})
DETACH DELETE stakeholder
