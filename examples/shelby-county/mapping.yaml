# How to read the nine tables of data/Extended_Shelby_County in https://github.com/htalebiyan/Dec2py (MIT licence):
#   whatelse import FOLDER/*.csv --mapping examples/shelby-county/mapping.yaml
name: shelby-county
description: The power, water, gas and telecom networks of Shelby County, Tennessee, and how they need one another.
assumptions:
  - Only the Physical dependencies count. The Cyber ones mirror those of telecom on power.
  - The signs of telecom's demand are read reversed, so that it has one supply and 22 consumers.
  - A node works while any one of those that it depends on works and has a path to a supply.
  - The earthquake is an illustration. Neither its place nor its probability of damage comes from a hazard study.

networks:
  power:
    coordinates: degrees
    nodes: {file: PowerNodes.csv, <<: &nodes {id: ID, type: Node Type, x: X, y: Y, balance: Demand}}
    edges: {file: PowerArcs.csv, <<: &arcs {id: ID, type: Arc Type, from: Start Node, to: End Node, capacity: u}}
  water:
    coordinates: degrees
    nodes: {file: WaterNodes.csv, <<: *nodes}
    edges: {file: WaterArcs.csv, <<: *arcs}
  gas:
    coordinates: degrees
    nodes: {file: GasNodes.csv, <<: *nodes}
    edges: {file: GasArcs.csv, <<: *arcs}
  telecom:
    called: Telecommunication
    coordinates: degrees
    nodes: {file: TelecommunicationNodes.csv, <<: *nodes, positive: demand}
    edges: {file: TelecommunicationArcs.csv, <<: *arcs}

needs:
  file: Interdep.csv
  where: {Type: Physical}
  node: Depender Node
  network: Depender Network
  needs: Dependee Node
  needs_network: Dependee Network
  several: any

strikes:
  earthquake:
    circle: {x: -90.01, y: 35.12, radius: 3km}
    probability: 0.3
  earthquake_worst_case:
    circle: {x: -90.01, y: 35.12, radius: 3km}
    probability: 1
