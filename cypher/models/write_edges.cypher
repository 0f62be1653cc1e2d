// Adds scheduling edges. Parameter: $rows of [outcome, prompt, properties].
UNWIND $rows AS row
MATCH (outcome) WHERE elementId(outcome) = row[0]
MATCH (prompt) WHERE elementId(prompt) = row[1]
CREATE (outcome)-[edge:SCHEDULES]->(prompt)
SET edge = row[2]
