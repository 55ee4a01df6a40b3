"""The files of the row layout problem."""
