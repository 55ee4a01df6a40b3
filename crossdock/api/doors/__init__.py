"""What only docks have: today's plan, moves and savings, and the checks of door models."""
