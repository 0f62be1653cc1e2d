// What are the parameters of a version's elements, a page at a time? Parameters: $model, $version, $skip, $limit.
MATCH (:Model {name: $model})-[:HAS_VERSION]->(version:Version {number: $version})
RETURN COUNT { (version)-[:HAS_ELEMENT]->()-[:HAS_PARAMETER]->() } AS size,
       COLLECT {
         MATCH (version)-[:HAS_ELEMENT]->(element)-[:HAS_PARAMETER]->(parameter)
         WITH element, parameter ORDER BY element._number, parameter._number SKIP $skip LIMIT $limit
         RETURN [element.name, element.label, parameter.name, parameter.value]
       } AS rows
