"""A researcher's own Python files: `FILE.py:NAME`, the files that come with one, and the faults in them."""
