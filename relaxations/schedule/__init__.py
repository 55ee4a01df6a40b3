"""Lower bounds for schedules: `alone` lets each truck have the doors to itself, and `lagrangian` prices them."""
