// Makes all that was restored visible, and final. Parameters: $rows of [node, labels], $owner.
CALL () {
  MATCH (receipt:_Receipt {_host: $owner._host, _pid: $owner._pid})
  DELETE receipt
}
UNWIND $rows AS row
MATCH (node:_Restoring) WHERE elementId(node) = row[0]
REMOVE node:_Restoring
SET node:$(row[1])
