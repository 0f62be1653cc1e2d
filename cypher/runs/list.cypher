// Which runs are there, newest first? Parameters: $model and $run (null for any), $limit, $terms (summarise those too).
MATCH (model:Model)-[:HAS_VERSION]->(version:Version)-[:HAS_RUN]->(run:Run)
WHERE ($model IS NULL OR model.name = $model) AND ($run IS NULL OR run.id = $run)
WITH model, version, run ORDER BY run.created DESC LIMIT $limit
RETURN model.name AS model, version.number AS version, properties(run) AS run,
       COLLECT {
         MATCH (run)-[summary:MEASURED]->(metric) WHERE $terms OR summary.name = metric.name
         RETURN properties(summary) ORDER BY summary._column
       } AS columns
