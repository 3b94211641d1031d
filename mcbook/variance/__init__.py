"""Estimators that reach a given accuracy with fewer model runs than a plain average."""

from mcbook.variance._controls import antithetic, control_coefficients, control_variates
from mcbook.variance._designs import latin_hypercube, quasi_monte_carlo
from mcbook.variance._gain import measured_gain
from mcbook.variance._levels import MultilevelEstimate, multifidelity, multilevel
from mcbook.variance._strata import allocate, stratified

__all__ = [
    "MultilevelEstimate",
    "allocate",
    "antithetic",
    "control_coefficients",
    "control_variates",
    "latin_hypercube",
    "measured_gain",
    "multifidelity",
    "multilevel",
    "quasi_monte_carlo",
    "stratified",
]
