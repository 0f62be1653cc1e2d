// Which batches of an unfinished restore are there, and who wrote them?
MATCH (receipt:_Receipt)
RETURN elementId(receipt) AS id, receipt._host AS host, receipt._pid AS pid,
       receipt._began < datetime() - duration('P1D') AS stale
