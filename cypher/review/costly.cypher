// Which deviations make timelines end worst against the rest?
// Parameters: $run, $metric, $sign (1 if more of the metric is worse, else -1), $limit.
MATCH (:Run {id: $run})-[subset:HAS_SUBSET {metric: $metric}]->(outcome:Outcome)
WHERE $sign * (subset.mean - subset.mean_of_rest) > 0
  AND EXISTS { (:Step {deviation: true})-[:OF]->(outcome) }
RETURN outcome.name AS subject, subset.share AS share, subset.mean AS mean, subset.mean_of_rest AS rest
ORDER BY round($sign * (mean - rest), 9) DESC, outcome._number
LIMIT $limit
