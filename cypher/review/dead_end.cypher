// "dead-end": which outcomes schedule nothing? Those whose timelines end worst come first.
// Parameters: $run, $metric, $sign (1 if more of the metric is worse, else -1), $limit.
MATCH (run:Run {id: $run})<-[:HAS_RUN]-(:Version)-[:HAS_ELEMENT]->()-[:HAS_PROMPT]->(prompt)-[:HAS_OUTCOME]->(outcome)
WHERE NOT (outcome)-[:SCHEDULES]->()
OPTIONAL MATCH (run)-[subset:HAS_SUBSET]->(outcome) WHERE $metric IS NULL OR subset.metric = $metric
RETURN outcome.name AS subject, coalesce(subset.share, 0.0) AS share
ORDER BY share = 0, prompt.quiet IS NOT NULL, round($sign * subset.mean, 9) DESC, share DESC, outcome._number
LIMIT $limit
