"""Files of trucks that may wait. A planner's tables are read as those of `io/trucks`, with further columns."""
