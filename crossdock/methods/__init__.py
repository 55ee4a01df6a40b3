"""Every method, bound and family of inequalities by name."""

from crossdock.methods.doors import BOUNDS
from crossdock.methods.method import Method
from crossdock.methods.tables import METHODS, bounds, methods
from crossdock.relaxations.doors.families import FAMILIES

__all__ = ["BOUNDS", "FAMILIES", "METHODS", "Method", "bounds", "methods"]
