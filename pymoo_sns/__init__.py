"""Social Network Search, FDB-SOS, the Brain Storm family and 1D-SOA as pymoo algorithms."""

import importlib.metadata
from typing import TYPE_CHECKING, Any

from pymoo_sns.algorithms.adaptive import AdaptiveSNS
from pymoo_sns.algorithms.bso import ASBSO, BSO, CBSO, MDBSO
from pymoo_sns.algorithms.onedsoa import OneDSOA
from pymoo_sns.algorithms.sns import SNS
from pymoo_sns.algorithms.sos import FDBSOS, SOS
from pymoo_sns.comparison.bias import centre_bias
from pymoo_sns.comparison.compare import compare
from pymoo_sns.comparison.running.entrants.base import Entrant
from pymoo_sns.comparison.running.entrants.box import UnitBox
from pymoo_sns.operators.diversity import DiversityCallback, population_diversity
from pymoo_sns.operators.selection import FDBSelection, fdb_scores
from pymoo_sns.operators.termination import (
    SpreadTermination,
    StagnationTermination,
    TargetTermination,
)

if TYPE_CHECKING:
    from pymoo_sns.comparison.result import Comparison
    from pymoo_sns.comparison.running.entrants.optuna_sampler import SamplerEntrant

__all__ = [
    "ASBSO",
    "BSO",
    "CBSO",
    "FDBSOS",
    "MDBSO",
    "SNS",
    "SOS",
    "AdaptiveSNS",
    "Comparison",
    "DiversityCallback",
    "Entrant",
    "FDBSelection",
    "OneDSOA",
    "SamplerEntrant",
    "SpreadTermination",
    "StagnationTermination",
    "TargetTermination",
    "UnitBox",
    "centre_bias",
    "compare",
    "fdb_scores",
    "population_diversity",
]


def __getattr__(name: str) -> Any:
    if name == "Comparison":  # brings pandas and Matplotlib with it
        from pymoo_sns.comparison.result import Comparison

        return Comparison
    if name == "SamplerEntrant":  # brings Optuna with it
        from pymoo_sns.comparison.running.entrants.optuna_sampler import SamplerEntrant

        return SamplerEntrant
    if name == "__version__":
        return importlib.metadata.version("pymoo-sns")
    hint = "; the samplers are in optuna_samplers" if name.endswith("Sampler") else ""
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}{hint}")
