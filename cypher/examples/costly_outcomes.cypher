// Which outcomes make the most difference to a metric? Parameters: $run, $metric.
MATCH (:Run {id: $run})-[subset:HAS_SUBSET {metric: $metric}]->(outcome:Outcome)
WHERE subset.mean_of_rest IS NOT NULL
RETURN outcome.name AS outcome, subset.share AS share, subset.mean AS mean, subset.mean_of_rest AS mean_of_rest
ORDER BY abs(mean - mean_of_rest) DESC LIMIT 10
