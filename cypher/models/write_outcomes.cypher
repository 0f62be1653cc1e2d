// Adds outcomes to prompts. Parameter: $rows of [prompt, properties].
UNWIND $rows AS row
MATCH (prompt) WHERE elementId(prompt) = row[0]
CREATE (prompt)-[:HAS_OUTCOME]->(outcome:Outcome)
SET outcome = row[1]
RETURN collect(elementId(outcome)) AS ids
