// "high" and "low": which outcomes and prompts have the subsets with the best, or the worst, mean final metric?
// Parameters: $run, $metric, $sign (1 for the largest means, -1 for the smallest), $elements (names, or null for all).
MATCH (:Run {id: $run})-[subset:HAS_SUBSET {metric: $metric}]->(node:Outcome|Prompt)
WHERE $elements IS NULL OR split(node.name, '.')[0] IN $elements
WITH subset, node, coalesce(head([(prompt)-[:HAS_OUTCOME]->(node) | prompt]), node) AS prompt
WITH subset, node, prompt, COUNT { (prompt)-[:HAS_OUTCOME]->() } = 1 AS single
WHERE node:Outcome OR NOT single  // a prompt with one outcome would only repeat it
RETURN node.name AS subject, subset.mean AS value
// Among equals, the most telling first: a real choice, and one that many timelines share.
ORDER BY round($sign * value, 9) DESC, prompt.quiet IS NOT NULL, single, subset.share DESC, node._number
