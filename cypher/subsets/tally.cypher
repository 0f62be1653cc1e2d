// Works out the subset of every outcome, prompt and element, and its complement, without walking a path.
// A stretch of steps knows how many timelines meet each subject there for the first time, and their mean final
// metrics, so a subset is a sum over stretches. Where floats would lose digits, $exact gives the figures instead.
// Parameters: $run (the unfinished run's node), $subjects (their nodes, by number), $exact (by number).
MATCH (run) WHERE elementId(run) = $run
OPTIONAL MATCH (run)-[earlier:HAS_SUBSET]->()  // the batches of an earlier try stay when it fails
CALL (earlier) { DELETE earlier } IN TRANSACTIONS OF 20000 ROWS
WITH DISTINCT run
WITH run, COLLECT {
  MATCH (run)-[summary:MEASURED {_tallied: true}]->() RETURN properties(summary) ORDER BY summary._column
} AS columns
MATCH (run)-[:HAS_PART]->(part)
CALL (part, columns) {
  MATCH (part)-[:_HAS_STRETCH]->(stretch)
  WITH stretch ORDER BY stretch._number  // so that the last digit of a sum is the same every time
  WITH stretch._subjects AS subjects, stretch._firsts AS firsts, stretch._means AS means
  UNWIND range(0, CASE columns WHEN [] THEN 0 ELSE size(columns) - 1 END) AS column
  UNWIND range(0, size(subjects) - 1) AS index
  RETURN subjects[index] AS number, column, sum(firsts[index]) AS weight, sum(firsts[index] * means[column]) AS total
}
WITH run, number, weight, total, column, part._weight AS whole, columns[column] AS metric,
     $exact[toString(number)] AS exact
WITH run, number, metric, exact.timelines AS timelines, coalesce(exact.share, weight / whole) AS share,
     CASE WHEN exact IS NOT NULL THEN [exact.means[column], exact.rest[column]]
          WHEN weight = whole THEN [metric.mean, null]
          ELSE [total / weight, (metric.mean * whole - total) / (whole - weight)] END AS means,
     1e-12 * (abs(metric.min) + abs(metric.max)) AS noise
WITH run, number, metric.name AS metric, timelines, share,
     [mean IN means | CASE WHEN mean < metric.min + noise THEN metric.min
                           WHEN mean > metric.max - noise THEN metric.max ELSE mean END] AS means
CALL (run, number, metric, timelines, share, means) {
  MATCH (subject) WHERE elementId(subject) = $subjects[number]
  CREATE (run)-[:HAS_SUBSET {metric: metric, share: share, mean: means[0], mean_of_rest: means[1],
                             _timelines: timelines}]->(subject)
} IN TRANSACTIONS OF 20000 ROWS
