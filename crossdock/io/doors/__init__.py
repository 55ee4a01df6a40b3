"""The door problem's files: JSON, the benchmark's text, and a planner's tables."""
