// "high" and "low": which outcomes and prompts have the subsets with the best, or the worst, mean final metric?
// Parameters: $run, $metric, $sign (1 for the largest means, -1 for the smallest), $limit.
MATCH (:Run {id: $run})-[subset:HAS_SUBSET {metric: $metric}]->(node:Outcome|Prompt)
MATCH (prompt:Prompt)-[:HAS_OUTCOME]->{0,1}(node)
WITH subset, node, prompt, COUNT { (prompt)-[:HAS_OUTCOME]->() } = 1 AS single
WHERE node:Outcome OR NOT single  // a prompt with one outcome would only repeat it
RETURN node.name AS subject, subset.mean AS value, subset.share AS share, subset.mean_of_rest AS rest
// Among equals, the most telling first: a real choice, and one that many timelines share.
ORDER BY round($sign * value, 9) DESC, prompt.quiet IS NOT NULL, single, share DESC, node._number
LIMIT $limit
