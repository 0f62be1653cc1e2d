"""The review loop of a team: stakeholders, their answers, incidents, and how far the model has come."""
