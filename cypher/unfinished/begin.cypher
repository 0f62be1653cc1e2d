// Makes the hidden node that a version or a run is written under. Parameters: $draft (true for a version), $owner.
CREATE (node:_Unfinished {_began: datetime()})
SET node += $owner
FOREACH (_ IN CASE WHEN $draft THEN [1] ELSE [] END | SET node:_Draft)
FOREACH (_ IN CASE WHEN $draft THEN [] ELSE [1] END | SET node:_UnfinishedRun)
RETURN elementId(node) AS id
