// What does a version hold beside its elements? Parameters: $model, $version.
MATCH (:Model {name: $model})-[:HAS_VERSION]->(version:Version {number: $version})
RETURN version.description AS description, version.assumptions AS assumptions, version._sections AS sections,
       [(version)-[:HAS_PARAMETER]->(node) | properties(node)] AS parameters,
       [(version)-[:HAS_METRIC]->(node) | properties(node)] AS metrics,
       [(version)-[:HAS_SCENARIO]->(node) | properties(node)] AS scenarios
