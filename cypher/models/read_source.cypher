// Which file did a version come from? Parameters: $model, $version.
MATCH (:Model {name: $model})-[:HAS_VERSION]->(version:Version {number: $version})
RETURN version._file AS file, version._text AS text
