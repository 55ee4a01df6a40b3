"""The routing problem's one format, JSON."""
