"""Workbooks: one file a format, and the choice of the sheets that hold the tables."""
