// Stores stretches: runs of steps with no branch or join inside. One without steps stands for its part.
// Parameters: $outcomes (ids), and $rows of {part, stretch, steps, outcomes (places in $outcomes)}.
WITH COLLECT { UNWIND $outcomes AS id MATCH (outcome) WHERE elementId(outcome) = id RETURN outcome } AS outcomes
UNWIND $rows AS row
MATCH (part) WHERE elementId(part) = row.part
CALL (row, outcomes) {
  UNWIND range(0, size(row.steps) - 1) AS index
  WITH row.steps[index] AS properties, outcomes[row.outcomes[index]] AS outcome
  CREATE (step:Step)-[:OF]->(outcome)
  SET step = properties
  RETURN collect(step) AS steps
}
CALL (steps) {
  UNWIND range(1, size(steps) - 1) AS index
  WITH steps[index - 1] AS earlier, steps[index] AS later
  CREATE (earlier)-[:THEN]->(later)
}
WITH part, row.stretch AS properties, steps[..1] AS first, coalesce(steps[-1], part) AS last
CREATE (part)-[:_HAS_STRETCH]->(stretch:_Stretch)-[:_LAST]->(last)
SET stretch = properties
FOREACH (step IN first | CREATE (stretch)-[:_FIRST]->(step))
RETURN collect(elementId(stretch)) AS ids
