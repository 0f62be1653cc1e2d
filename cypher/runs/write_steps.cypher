// Stores stretches: runs of steps with no branch or join inside. One without steps stands for its part.
// Parameters: $kinds of [outcome, properties], $steps (places in $kinds), $rows of {part, from, to, properties}.
WITH COLLECT { UNWIND $kinds AS kind MATCH (outcome) WHERE elementId(outcome) = kind[0] RETURN outcome } AS outcomes
CALL (outcomes) {
  UNWIND $steps AS kind
  WITH $kinds[kind][1] AS properties, outcomes[kind] AS outcome
  CREATE (step:Step)-[:OF]->(outcome)
  SET step = properties
  RETURN collect(step) AS steps
}
UNWIND $rows AS row
WITH row, steps[row.from..row.to] AS steps
MATCH (part) WHERE elementId(part) = row.part
CALL (steps) {
  UNWIND range(1, size(steps) - 1) AS index
  WITH steps[index - 1] AS earlier, steps[index] AS later
  CREATE (earlier)-[:THEN]->(later)
}
WITH part, row.properties AS properties, steps[..1] AS first, coalesce(steps[-1], part) AS last
CREATE (part)-[:_HAS_STRETCH]->(stretch:_Stretch)-[:_LAST]->(last)
SET stretch = properties
FOREACH (step IN first | CREATE (stretch)-[:_FIRST]->(step))
RETURN collect(elementId(stretch)) AS ids
