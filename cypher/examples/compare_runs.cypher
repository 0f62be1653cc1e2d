// How has a metric moved from run to run of a model? Parameters: $model, $metric.
MATCH (:Model {name: $model})-[:HAS_VERSION]->(version)-[:HAS_RUN]->(run)-[summary:MEASURED {name: $metric}]->()
WITH version, run, summary ORDER BY run.created
RETURN version.number AS version, run.id AS run, run.scenario AS scenario, summary.mean AS mean, summary.max AS max
