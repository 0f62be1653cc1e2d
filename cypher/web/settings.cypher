// What are a version's parameters, metrics and scenarios called? Parameters: $model, $version.
MATCH (:Model {name: $model})-[:HAS_VERSION]->(version:Version {number: $version})
RETURN version.description AS description, version.assumptions AS assumptions,
       COLLECT { MATCH (version)-[:HAS_PARAMETER]->(n) RETURN [n.name, n.value] ORDER BY n._number } AS parameters,
       COLLECT { MATCH (version)-[:HAS_METRIC]->(n) WITH n ORDER BY n._number
                 RETURN n {.name, .label, .unit, .better} } AS metrics,
       COLLECT { MATCH (version)-[:HAS_SCENARIO]->(n) RETURN [n.name, n.description] ORDER BY n._number } AS scenarios
