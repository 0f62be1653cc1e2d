// There is one node for the schema's version.
CREATE CONSTRAINT whatelse_schema IF NOT EXISTS FOR (schema:_Schema) REQUIRE schema.name IS UNIQUE
