// "dead-end": which outcomes schedule nothing? Those whose timelines end worst come first.
// Parameters: $run, $metric, $sign (1 if more of the metric is worse, else -1), $elements (names, or null for all).
MATCH (run:Run {id: $run})<-[:HAS_RUN]-(:Version)-[:HAS_ELEMENT]->(element)
WHERE $elements IS NULL OR element.name IN $elements
MATCH (element)-[:HAS_PROMPT]->(prompt)-[:HAS_OUTCOME]->(outcome)
WHERE NOT (outcome)-[:SCHEDULES]->()
WITH prompt, outcome,
     head([(outcome)<-[subset:HAS_SUBSET]-(run) WHERE $metric IS NULL OR subset.metric = $metric | subset]) AS subset
RETURN outcome.name AS subject, coalesce(subset.share, 0.0) AS share
ORDER BY share = 0, prompt.quiet IS NOT NULL, round($sign * subset.mean, 9) DESC, share DESC, outcome._number
