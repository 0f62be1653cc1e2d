// "single-outcome": which prompts can turn out only one way? Those that most timelines rely on come first.
// Parameters: $run, $limit.
MATCH (run:Run {id: $run})<-[:HAS_RUN]-(:Version)-[:HAS_ELEMENT]->()-[:HAS_PROMPT]->(prompt)
WHERE COUNT { (prompt)-[:HAS_OUTCOME]->() } = 1
OPTIONAL MATCH (run)-[subset:HAS_SUBSET]->(prompt)
WITH prompt, coalesce(max(subset.share), 0.0) AS share
RETURN prompt.name AS subject, share
ORDER BY share = 0, prompt.quiet IS NOT NULL, share DESC, prompt._number
LIMIT $limit
