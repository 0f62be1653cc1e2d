// What are the full names within some elements, to complete a field with? Parameters: $model, $version, $elements.
MATCH (:Model {name: $model})-[:HAS_VERSION]->(:Version {number: $version})-[:HAS_ELEMENT]->(element)
WHERE element.name IN $elements
MATCH (element)-[:HAS_STATE|HAS_PARAMETER|HAS_PROMPT|HAS_OUTCOME]->{0,2}(owned)
RETURN CASE WHEN owned:State OR owned:Parameter THEN element.name + '.' + owned.name ELSE owned.name END AS name,
       toLower(labels(owned)[0]) AS kind, element.label + coalesce(' ' + owned.says, '') AS says
ORDER BY element._number, name LIMIT 2000
