// Takes over a dead command's work in order to delete it. Of several that try, one gets a row.
// Parameters: $node, $pid (the dead command's), $owner.
MATCH (node:_Unfinished) WHERE elementId(node) = $node
SET node._began = datetime()
WITH node WHERE node._pid = $pid
SET node += $owner
RETURN true AS adopted
