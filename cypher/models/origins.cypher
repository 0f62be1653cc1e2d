// Which versions are imports, and of what? Parameter: $model.
MATCH (:Model {name: $model})-[:HAS_VERSION]->(version:Version) WHERE version._origin IS NOT NULL
RETURN version.number AS number, version._origin AS origin
