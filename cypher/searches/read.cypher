// What did a search try, in order? Parameter: $search (an id, or null for the latest).
MATCH (search:Search) WHERE $search IS NULL OR search.id = $search
WITH search ORDER BY search.created DESC LIMIT 1
RETURN properties(search) AS search,
       COLLECT { MATCH (search)-[:HAS_SAMPLE]->(sample) RETURN properties(sample) ORDER BY sample._number } AS samples
