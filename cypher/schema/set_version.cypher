// Records that a migration is through. Parameter: $version.
MERGE (schema:_Schema {name: 'whatelse'})
SET schema.version = CASE WHEN schema.version > $version THEN schema.version ELSE $version END
