// How many paths has each part? In a run of one part, they are its timelines. Parameter: $run.
MATCH (:Run {id: $run})-[:HAS_PART]->(part:Part)-[:THEN]->+(:End)
RETURN part.number AS part, count(*) AS timelines
ORDER BY part
