"""Finding facets that cut off an LP's solution."""
