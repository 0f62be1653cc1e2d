// "high-relative" and "low-relative": which prompts have the subsets whose mean is furthest from that of the rest?
// Parameters: $run, $metric, $sign (1 for furthest above, -1 for furthest below), $elements (names, or null for all).
MATCH (:Run {id: $run})-[subset:HAS_SUBSET {metric: $metric}]->(prompt:Prompt)
WHERE subset.mean_of_rest IS NOT NULL AND ($elements IS NULL OR split(prompt.name, '.')[0] IN $elements)
RETURN prompt.name AS subject, subset.mean - subset.mean_of_rest AS value, subset.mean_of_rest AS rest
ORDER BY round($sign * value, 9) DESC, prompt.quiet IS NOT NULL, subset.share DESC, prompt._number
