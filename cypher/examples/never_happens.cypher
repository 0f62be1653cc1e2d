// Which outcomes of the model are in no timeline of a run? Parameter: $run.
MATCH (run:Run {id: $run})<-[:HAS_RUN]-(:Version)-[:HAS_ELEMENT]->()-[:HAS_PROMPT]->()-[:HAS_OUTCOME]->(outcome)
WHERE NOT (run)-[:HAS_SUBSET]->(outcome)
RETURN outcome.name AS outcome
ORDER BY outcome
