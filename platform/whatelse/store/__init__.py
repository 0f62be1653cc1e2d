"""Neo4j: the embedded server, the schema, and all reading and writing."""
