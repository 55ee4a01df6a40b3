"""Every solver that has no back end of its own here, through Pyomo's interface to it."""
