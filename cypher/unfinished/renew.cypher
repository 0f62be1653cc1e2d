// Notes that a command is still at work, and gives a row if the work is still its own. Parameters: $node, $owner.
MATCH (node:_Unfinished) WHERE elementId(node) = $node AND node._host = $owner._host AND node._pid = $owner._pid
SET node._began = datetime()
RETURN true AS own
