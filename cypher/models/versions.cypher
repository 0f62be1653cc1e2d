// Which versions are there? Parameter: $model (a name, or null for all).
MATCH (model:Model)-[:HAS_VERSION]->(version:Version)
WHERE $model IS NULL OR model.name = $model
RETURN model.name AS model, version.number AS number, version.author AS author, version.message AS message,
       version.created AS created, version.elements AS elements, version._digest AS digest,
       coalesce(version.kind, 'import') AS kind, version.question AS question, version.based_on AS based_on,
       version.undoes AS undoes, coalesce(version._renamed, '{}') AS renamed
ORDER BY model, number
