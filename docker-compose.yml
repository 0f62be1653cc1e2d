# A team's database and workbench: NEO4J_PASSWORD=... docker compose up -d
# Then `docker compose logs workbench` shows the link that makes the first account.
# With a Dask cluster too: add --profile cluster.
# Ports open on loopback only, unless LISTEN names another address.
services:
  neo4j:
    image: neo4j:5.26.30-community
    restart: unless-stopped
    ports: ["${LISTEN:-127.0.0.1}:7687:7687"]
    volumes: ["neo4j:/data"]
    environment:
      NEO4J_AUTH: "neo4j/${NEO4J_PASSWORD:?choose a password of at least 8 characters, with no /}"
      NEO4J_server_http_enabled: "false"
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
      NEO4J_server_bolt_telemetry_enabled: "false"
      NEO4J_dbms_security_allow__csv__import__from__file__urls: "false"
      NEO4J_internal_dbms_cypher__ip__blocklist: "0.0.0.0/0,::/0"
      NEO4J_internal_dbms_bolt_netty__server__shutdown__quiet__period: "0"
      NEO4J_db_tx__log_rotation_retention__policy: keep_none
      NEO4J_db_tx__log_preallocate: "false"
      NEO4J_server_memory_pagecache_size: 1g
      NEO4J_server_memory_heap_max__size: 2g
      NEO4J_server_jvm_additional: -Xss64m
    healthcheck:
      test: ["CMD", "bash", "-c", "exec 3<>/dev/tcp/127.0.0.1/7687"]
      interval: 5s
      retries: 30

  workbench:
    build: .
    restart: unless-stopped
    init: true
    command: whatelse serve --host 0.0.0.0 --port 8080
    ports: ["${LISTEN:-127.0.0.1}:8080:8080"]
    volumes: ["accounts:/home/whatelse"]
    environment:
      WHATELSE_HOME: /home/whatelse/data
      FORWARDED_ALLOW_IPS: "${FORWARDED_ALLOW_IPS:-127.0.0.1}"
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_USERNAME: neo4j
      NEO4J_PASSWORD: "${NEO4J_PASSWORD:?choose a password of at least 8 characters, with no /}"
    depends_on:
      neo4j: {condition: service_healthy}

  # Dask has no passwords, and runs whatever it is sent, so its port always stays on loopback.
  scheduler:
    profiles: [cluster]
    build: .
    command: dask scheduler --host 0.0.0.0 --no-dashboard
    ports: ["127.0.0.1:8786:8786"]

  worker:
    profiles: [cluster]
    build: .
    command: dask worker tcp://scheduler:8786 --nthreads 1 --no-dashboard
    deploy: {replicas: 2}
    depends_on: [scheduler]

volumes:
  accounts:
  neo4j:
