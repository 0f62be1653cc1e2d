// Adds elements to a draft. Parameters: $draft, $rows of {properties, states, parameters}.
MATCH (version) WHERE elementId(version) = $draft
UNWIND $rows AS row
CREATE (version)-[:HAS_ELEMENT]->(element:Element)
SET element = row.properties
FOREACH (state IN row.states | CREATE (element)-[:HAS_STATE]->(node:State) SET node = state)
FOREACH (parameter IN row.parameters | CREATE (element)-[:HAS_PARAMETER]->(node:Parameter) SET node = parameter)
RETURN collect(elementId(element)) AS ids
