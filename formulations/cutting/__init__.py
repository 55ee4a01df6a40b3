"""Rows that are found as they are needed: in rounds at the root, at the nodes of a tree, or lazily."""
