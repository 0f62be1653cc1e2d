// Which dependencies cross from one building to another? It uses the inventory's building column. Parameter: $run.
MATCH (:Run {id: $run})<-[:HAS_RUN]-(:Version)-[:HAS_ELEMENT]->(dependent)-[:DEPENDS_ON]->(other)
WHERE dependent.building <> other.building
RETURN dependent.label AS dependent, dependent.building AS building, other.label AS depends_on, other.building AS of
ORDER BY building, dependent
