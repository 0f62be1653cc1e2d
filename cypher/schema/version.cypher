// Which version of the schema does this database have? 0 if it is new.
OPTIONAL MATCH (schema:_Schema)
RETURN coalesce(schema.version, 0) AS version
