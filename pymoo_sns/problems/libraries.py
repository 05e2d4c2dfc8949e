"""What the problems from other libraries share.

Those libraries' objects do not pickle, so a problem holds numbers and looks its object up.
"""

import importlib
import threading
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from pymoo_sns.search.arrays import Array

LOCK = threading.Lock()  # the compiled functions keep shared state
_INSTALL = {
    "minionpy": "run `pip install minionpy`",
    "ioh": "run `pip install ioh`",
    "optproblems": "run `pip install optproblems`",
    "pygmo": "run `pip install pygmo` on Linux, `conda install -c conda-forge pygmo` elsewhere",
}


class Facts(NamedTuple):
    """The box of a function, and what is known of its optimum."""

    xl: ArrayLike
    xu: ArrayLike
    f_opt: float | None
    x_opt: Array | None = None


def library(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        name = module.partition(".")[0]
        raise ImportError(
            f"these problems need {name}, which is in pymoo-sns's extra 'bench': {_INSTALL[name]}"
        ) from error
