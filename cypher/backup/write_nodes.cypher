// Restores nodes, with a receipt that lists them. Parameters: $labels, $rows of properties, $owner.
UNWIND $rows AS row
CREATE (node:$($labels))
SET node = row
WITH collect(elementId(node)) AS ids
CREATE (receipt:_Receipt {_ids: ids, _began: datetime()})
SET receipt += $owner
RETURN ids
