// The prompts of a version, in order. Parameters: $model, $version.
MATCH (:Model {name: $model})-[:HAS_VERSION]->(:Version {number: $version})-[:HAS_ELEMENT]->()-[:HAS_PROMPT]->(prompt)
WITH prompt ORDER BY prompt._number
RETURN properties(prompt) AS prompt
