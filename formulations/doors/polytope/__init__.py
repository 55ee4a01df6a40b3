"""The convex hull of a dock's plans: its faces, the validity of rows, and the search for facets."""
