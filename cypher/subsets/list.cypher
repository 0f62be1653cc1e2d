// What share of the timelines has a step of each outcome, prompt and element, and how do they end against the rest?
// Parameters: $run, $name (one subject, or null for all that occur).
MATCH (:Run {id: $run})-[subset:HAS_SUBSET]->(subject)
WHERE $name IS NULL OR subject.name = $name
WITH subject, collect(subset) AS subsets
MATCH (element:Element)-[:HAS_PROMPT|HAS_OUTCOME]->{0,2}(subject)
RETURN subject.name AS name, toLower(labels(subject)[0]) AS kind, element.label AS label,
       subsets[0].share AS share, subsets[0]._timelines AS timelines,
       [subset IN subsets | [subset.metric, subset.mean, subset.mean_of_rest]] AS means
ORDER BY element._number, name
