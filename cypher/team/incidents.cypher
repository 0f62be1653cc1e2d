// Which incidents does a model have? Parameter: $model.
MATCH (:Model {name: $model})-[:HAS_INCIDENT]->(incident)
RETURN properties(incident) AS incident ORDER BY incident._key
