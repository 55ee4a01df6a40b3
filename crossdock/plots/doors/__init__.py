"""The pictures and the report of plain and flexible docks."""
