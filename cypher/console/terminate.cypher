// Stops a user's query that has passed its time limit. Parameter: $tag.
SHOW TRANSACTIONS YIELD transactionId AS id, metaData WHERE metaData.tag = $tag
TERMINATE TRANSACTIONS id YIELD message
RETURN message
