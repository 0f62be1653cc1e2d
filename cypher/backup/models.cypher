// Which models are there, and what is the latest version of each?
MATCH (model:Model)-[:HAS_VERSION]->(version:Version)
RETURN model.name AS name, max(version.number) AS latest, min(version.created) AS created ORDER BY name
