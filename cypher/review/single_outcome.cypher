// "single-outcome": which prompts can turn out only one way? Those that most timelines rely on come first.
// Parameters: $run, $elements (names, or null for all).
MATCH (run:Run {id: $run})<-[:HAS_RUN]-(:Version)-[:HAS_ELEMENT]->(element)
WHERE $elements IS NULL OR element.name IN $elements
MATCH (element)-[:HAS_PROMPT]->(prompt)
WHERE COUNT { (prompt)-[:HAS_OUTCOME]->() } = 1
RETURN prompt.name AS subject, coalesce(head([(prompt)<-[subset:HAS_SUBSET]-(run) | subset.share]), 0.0) AS share
ORDER BY share = 0, prompt.quiet IS NOT NULL, share DESC, prompt._number
