"""The model of routing and scheduling."""
