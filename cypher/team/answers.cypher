// Which answers were given about a model, oldest first? Parameter: $model.
MATCH (:Model {name: $model})-[:HAS_ANSWER]->(answer)
RETURN properties(answer) AS answer ORDER BY answer.number
