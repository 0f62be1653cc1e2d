// The ids of a version's outcomes, prompts and elements, each at the place of its number. Parameters: $model, $version.
MATCH (:Model {name: $model})-[:HAS_VERSION]->(:Version {number: $version})-[:HAS_ELEMENT]->()
      -[:HAS_PROMPT|HAS_OUTCOME]->{0,2}(subject)
WITH subject ORDER BY subject._number
RETURN collect(elementId(subject)) AS ids
