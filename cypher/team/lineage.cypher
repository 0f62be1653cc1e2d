// Why was each version of a model made, and which names did it divide? Parameter: $model.
MATCH (:Model {name: $model})-[:HAS_VERSION]->(version)
RETURN version.number AS number, version.author AS author, version.message AS message, version.question AS question,
       version._renamed AS renamed, version.undoes AS undoes
ORDER BY number
