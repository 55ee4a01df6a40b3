"""A planner's tables for trucks with time windows: trucks, flows, docks and plans."""
