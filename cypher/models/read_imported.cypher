// What did an import hold before it was merged, packed into one text? Parameters: $model, $version.
MATCH (:Model {name: $model})-[:HAS_VERSION]->(version:Version {number: $version})
RETURN version._imported AS imported
