from .method import Method as Method
from .tables import BOUNDS as BOUNDS
from .tables import FAMILIES as FAMILIES
from .tables import METHODS as METHODS
from .tables import bounds as bounds
from .tables import methods as methods
