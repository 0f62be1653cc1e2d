// Adds answers after all earlier ones, under the model's lock. Parameters: $model, $rows of properties.
MATCH (model:Model {name: $model})
SET model._lock = true
REMOVE model._lock
WITH model, COUNT { (model)-[:HAS_ANSWER]->() } AS earlier,
     COUNT { (model)-[:HAS_VERSION]->() } AS versions
UNWIND range(1, size($rows)) AS place
CREATE (model)-[:HAS_ANSWER]->(answer:Answer)
SET answer = $rows[place - 1], answer.number = earlier + place, answer.created = datetime(), answer._latest = versions
RETURN answer.number AS number
