// What depends on an element, directly or not? Parameters: $run, $element (a name or a label).
MATCH (:Run {id: $run})<-[:HAS_RUN]-(:Version)-[:HAS_ELEMENT]->(element)
WHERE $element IN [element.name, element.label]
MATCH (dependent)-[:DEPENDS_ON {kind: 'needs'}]->+(element) WHERE dependent <> element
RETURN DISTINCT dependent.label AS dependent
ORDER BY dependent
