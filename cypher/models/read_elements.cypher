// The elements of a version, in order. Parameters: $model, $version.
MATCH (:Model {name: $model})-[:HAS_VERSION]->(:Version {number: $version})-[:HAS_ELEMENT]->(element)
WITH element ORDER BY element._number
RETURN properties(element) AS element,
       [(element)-[:HAS_STATE]->(node) | properties(node)] AS states,
       [(element)-[:HAS_PARAMETER]->(node) | properties(node)] AS parameters
