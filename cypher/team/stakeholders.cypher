// Which stakeholders does a model have? Parameter: $model.
MATCH (:Model {name: $model})-[:HAS_STAKEHOLDER]->(stakeholder)
RETURN properties(stakeholder) AS stakeholder ORDER BY stakeholder._key
