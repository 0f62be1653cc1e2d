"""Risk, cut sets, importance and what to fix."""
