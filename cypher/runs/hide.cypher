// Takes a run out of sight, as the first step of deleting it. Parameters: $run, $owner.
MATCH (:Version)-[link:HAS_RUN]->(run:Run {id: $run})
DELETE link
REMOVE run:Run
SET run = $owner, run._began = datetime(), run:_Unfinished:_UnfinishedRun
RETURN elementId(run) AS id
