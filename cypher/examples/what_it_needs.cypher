// What does an element depend on, directly or not? Parameters: $run, $element (a name or a label).
MATCH (:Run {id: $run})<-[:HAS_RUN]-(:Version)-[:HAS_ELEMENT]->(element)
WHERE $element IN [element.name, element.label]
MATCH (element)-[:DEPENDS_ON {kind: 'needs'}]->+(needed) WHERE needed <> element
RETURN DISTINCT needed.label AS needed
ORDER BY needed
