"""Test problems with known optima, as vectorised pymoo problems that pickle."""

from pymoo_sns.problems.classic import CLASSIC_NAMES, Classic
from pymoo_sns.problems.external import BBOB, CEC
from pymoo_sns.problems.suites import SUITE_NAMES, suite

__all__ = ["BBOB", "CEC", "CLASSIC_NAMES", "SUITE_NAMES", "Classic", "suite"]
