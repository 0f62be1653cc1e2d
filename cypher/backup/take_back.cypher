// Deletes one batch of an unfinished restore, with its receipt. Parameter: $receipt.
MATCH (receipt:_Receipt) WHERE elementId(receipt) = $receipt
CALL (receipt) {
  UNWIND receipt._ids AS id
  MATCH (node) WHERE elementId(node) = id
  DETACH DELETE node
}
DELETE receipt
