// When was a run stored, and is its model in the core format alone? A resumed run keeps its id, but not its stamp.
// Parameter: $run.
MATCH (version:Version)-[:HAS_RUN]->(run:Run {id: $run})
RETURN toString(run.created) AS stamp, coalesce(version._sections, '{}') = '{}' AS plain
