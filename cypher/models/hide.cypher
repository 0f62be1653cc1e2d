// Deletes a model's own records, and takes its runs and versions out of sight to be deleted in turn.
// Parameters: $model, $owner.
MATCH (model:Model {name: $model})
WITH model, COLLECT { MATCH (model)-[:HAS_VERSION]->(version) RETURN version } AS versions,
     COLLECT { MATCH (model)-[:HAS_VERSION]->()-[:HAS_RUN]->(run) RETURN run } AS runs
CALL (model) {
  MATCH (model)-[:HAS_STAKEHOLDER|HAS_ANSWER|HAS_INCIDENT|HAS_CRITERIA]->(record)
  DETACH DELETE record
}
CALL (model) {
  MATCH (model)-[:HAS_VERSION]->()-[:HAS_SEARCH]->()-[:HAS_SAMPLE]->{0,1}(searched)
  DETACH DELETE searched
}
DETACH DELETE model
FOREACH (run IN runs | REMOVE run:Run SET run:_UnfinishedRun)
FOREACH (version IN versions | REMOVE version:Version SET version:_Draft)
WITH runs + versions AS hidden
UNWIND hidden AS node
SET node = $owner, node._began = datetime(), node:_Unfinished
RETURN elementId(node) AS id, CASE WHEN node:_Draft THEN '_Draft' ELSE '_UnfinishedRun' END AS label
