"""The methods of pymoo-sns as Optuna samplers whose only state is the study itself."""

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
    "BSOSampler",
    "CBSOSampler",
    "FDBSOSSampler",
    "MDBSOSampler",
    "OneDSOASampler",
    "SNSSampler",
    "SOSSampler",
]
