"""The MIP of trucks that may wait."""
