// What does one element hold: its states, parameters and event graph? Parameters: $model, $version, $element, $most.
MATCH (:Model {name: $model})-[:HAS_VERSION]->(:Version {number: $version})-[:HAS_ELEMENT]->(element {name: $element})
RETURN [key IN element._properties | [key, element[key]]] AS properties,
       COLLECT { MATCH (element)-[:HAS_STATE]->(n) RETURN [n.name, n.initial] ORDER BY n._number } AS states,
       COLLECT { MATCH (element)-[:HAS_PARAMETER]->(n) RETURN [n.name, n.value] ORDER BY n._number } AS parameters,
       COLLECT {
         MATCH (element)-[:HAS_PROMPT]->(prompt)
         WITH prompt ORDER BY prompt._number
         RETURN prompt {.name, .says, .quiet, size: COUNT { (prompt)-[:HAS_OUTCOME]->() }, outcomes: COLLECT {
           MATCH (prompt)-[:HAS_OUTCOME]->(outcome)
           WITH outcome ORDER BY outcome._number LIMIT $most
           RETURN outcome {.name, .says, .when, .probability, .sets, size: COUNT { (outcome)-[:SCHEDULES]->() },
                           edges: COLLECT {
                             MATCH (outcome)-[edge:SCHEDULES]->(next)
                             WITH edge, next ORDER BY edge._number LIMIT $most
                             RETURN edge {.after, prompt: next.name, says: next.says}
                           }}
         }}
       } AS prompts
