"""The methods of pymoo-sns as Optuna samplers whose only state is the study itself."""

from optuna_samplers._adaptive import AdaptiveSNSSampler
from optuna_samplers._published import (
    ASBSOSampler,
    BSOSampler,
    CBSOSampler,
    FDBSOSSampler,
    MDBSOSampler,
    OneDSOASampler,
    SNSSampler,
    SOSSampler,
)

__all__ = [
    "ASBSOSampler",
    "AdaptiveSNSSampler",
    "BSOSampler",
    "CBSOSampler",
    "FDBSOSSampler",
    "MDBSOSampler",
    "OneDSOASampler",
    "SNSSampler",
    "SOSSampler",
]
