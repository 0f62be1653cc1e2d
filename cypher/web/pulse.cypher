// What are a model's latest version and run, and how many answers has it?
// Open pages ask this every few seconds. Parameter: $model.
MATCH (model:Model {name: $model})-[:HAS_VERSION]->(version:Version)
WITH model, version ORDER BY version.number DESC LIMIT 1
RETURN version.number AS version, version.author AS author, version.message AS message,
       COUNT { (model)-[:HAS_ANSWER]->() } AS answers,
       head(COLLECT {
         MATCH (model)-[:HAS_VERSION]->()-[:HAS_RUN]->(run:Run) RETURN run.id ORDER BY run.created DESC LIMIT 1
       }) AS run
