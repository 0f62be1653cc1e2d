"""Neo4j: the embedded server, the schema, and reading and writing models and runs."""
