"""Flexible docks: door assignment in which a destination may take several doors, and a door either direction."""
