// Which elements can someone be asked about: those that they know, and their neighbours in the dependency network?
// Parameters: $run, $known (names of elements).
MATCH (:Run {id: $run})<-[:HAS_RUN]-(:Version)-[:HAS_ELEMENT]->(known) WHERE known.name IN $known
MATCH (known)-[:DEPENDS_ON]-{0,1}(element)
RETURN DISTINCT element.name AS name
