// Which elements have the most direct dependents? Parameter: $run.
MATCH (:Run {id: $run})<-[:HAS_RUN]-(:Version)-[:HAS_ELEMENT]->(element)
MATCH (element)<-[:DEPENDS_ON {kind: 'needs'}]-(dependent)
RETURN element.label AS element, count(dependent) AS dependents
ORDER BY dependents DESC, element LIMIT 10
