// Adds prompts to elements. Parameter: $rows of [element, properties].
UNWIND $rows AS row
MATCH (element) WHERE elementId(element) = row[0]
CREATE (element)-[:HAS_PROMPT]->(prompt:Prompt)
SET prompt = row[1]
RETURN collect(elementId(prompt)) AS ids
