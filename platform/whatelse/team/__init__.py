"""The review loop of a team: stakeholders, their answers, known timelines, and how far the model has come."""
