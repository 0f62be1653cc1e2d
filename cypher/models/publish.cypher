// Makes a draft a model's next version. Parameters: $model, $draft, $number, $properties.
MATCH (model:Model {name: $model})
MATCH (version:_Draft) WHERE elementId(version) = $draft
REMOVE version:_Draft:_Unfinished
SET version = $properties, version.number = $number, version.created = datetime(), version:Version
CREATE (model)-[:HAS_VERSION]->(version)
