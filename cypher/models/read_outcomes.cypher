// The outcomes of a version, in order, with their scheduling edges. Parameters: $model, $version.
MATCH (:Model {name: $model})-[:HAS_VERSION]->(:Version {number: $version})-[:HAS_ELEMENT]->()
      -[:HAS_PROMPT]->()-[:HAS_OUTCOME]->(outcome)
WITH outcome ORDER BY outcome._number
RETURN properties(outcome) AS outcome, [(outcome)-[edge:SCHEDULES]->(next) | edge {.*, prompt: next.name}] AS edges
