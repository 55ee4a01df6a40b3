from .doors.factory import FORMULATIONS as FORMULATIONS
from .doors.factory import THESIS_MODELS as THESIS_MODELS
from .doors.formulation import Formulation as Formulation
from .export import export as export
from .factory import build as build
