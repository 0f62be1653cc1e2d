// Removes an incident. Parameters: $model, $key (the name, case-folded).
MATCH (:Model {name: $model})-[:HAS_INCIDENT]->(incident {_key: $key})
DETACH DELETE incident
