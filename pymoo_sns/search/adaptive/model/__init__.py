"""The part for dear evaluations: a model of the results so far chooses each new point."""

from pymoo_sns.search.adaptive.model.model import Model, first_points
from pymoo_sns.search.adaptive.model.settings import ModelSettings

__all__ = ["Model", "ModelSettings", "first_points"]
