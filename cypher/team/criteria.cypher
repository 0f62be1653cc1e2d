// When does the team call a model good enough? Parameter: $model.
MATCH (:Model {name: $model})-[:HAS_CRITERIA]->(criteria)
RETURN properties(criteria) AS criteria
