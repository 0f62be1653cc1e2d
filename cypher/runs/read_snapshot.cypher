// What did an incomplete run keep in order to be resumed? Parameter: $run.
MATCH (:Run {id: $run})-[:_HAS_SNAPSHOT]->(piece)
RETURN piece._data AS data ORDER BY piece._number
