// Gives a draft its parameters, metrics and scenarios. Parameters: $draft, $parameters, $metrics, $scenarios.
MATCH (version) WHERE elementId(version) = $draft
FOREACH (row IN $parameters | CREATE (version)-[:HAS_PARAMETER]->(node:Parameter) SET node = row)
FOREACH (row IN $metrics | CREATE (version)-[:HAS_METRIC]->(node:Metric) SET node = row)
FOREACH (row IN $scenarios | CREATE (version)-[:HAS_SCENARIO]->(node:Scenario) SET node = row)
