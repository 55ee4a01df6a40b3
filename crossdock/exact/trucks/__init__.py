"""Proofs for trucks with time windows: choose the trucks, then their docks."""
