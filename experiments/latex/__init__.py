"""A report and its tables as LaTeX."""
