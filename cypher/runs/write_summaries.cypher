// Stores each part's total weight, and the summary of each metric and term.
// Parameters: $run, $model, $version, $totals of [part, weight], $columns.
CALL () {
  UNWIND $totals AS row
  MATCH (part) WHERE elementId(part) = row[0]
  SET part._weight = row[1]
}
MATCH (run) WHERE elementId(run) = $run
MATCH (:Model {name: $model})-[:HAS_VERSION]->(:Version {number: $version})-[:HAS_METRIC]->(metric)
FOREACH (column IN [column IN $columns WHERE split(column.name, '.')[0] = metric.name] |
  CREATE (run)-[summary:MEASURED]->(metric) SET summary = column)
