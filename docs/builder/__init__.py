"""Builds the manual's site from the Markdown pages, the examples, the reports and the docstrings."""
