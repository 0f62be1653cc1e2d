// Stores a search with all its samples. Parameters: $search, $samples, and $model and $version (null for a function).
CREATE (search:Search)
SET search = $search, search.created = datetime()
FOREACH (row IN $samples | CREATE (search)-[:HAS_SAMPLE]->(sample:Sample) SET sample = row)
WITH search
MATCH (:Model {name: $model})-[:HAS_VERSION]->(version:Version {number: $version})
CREATE (version)-[:HAS_SEARCH]->(search)
