// Keeps a piece of what an incomplete run needs to be resumed. Parameters: $run, $number, $data.
MATCH (run) WHERE elementId(run) = $run
CREATE (run)-[:_HAS_SNAPSHOT]->(:_Snapshot {_number: $number, _data: $data})
