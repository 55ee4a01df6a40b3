"""Every solver behind one function: see `crossdock.solvers.run.run_solver`."""
