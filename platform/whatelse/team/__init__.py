"""Stakeholders, their answers, and the incidents that they remember."""
