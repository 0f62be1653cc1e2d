// What is being written or deleted, and by whom?
MATCH (node:_Unfinished)
RETURN elementId(node) AS id, CASE WHEN node:_Draft THEN '_Draft' ELSE '_UnfinishedRun' END AS label,
       node._host AS host, node._pid AS pid, node._began < datetime() - duration('P1D') AS stale
