// Makes a stored run visible. Parameters: $run, $model, $version, $properties.
MATCH (:Model {name: $model})-[:HAS_VERSION]->(version:Version {number: $version})
MATCH (run:_UnfinishedRun) WHERE elementId(run) = $run
REMOVE run:_UnfinishedRun:_Unfinished
SET run = $properties, run.created = datetime(), run:Run
CREATE (version)-[:HAS_RUN]->(run)
RETURN true AS published
