"""Everyday posteriors, each written once for mcbook and once for PyMC."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcbook import targets

Array = NDArray[np.float64]


class Posterior(ABC):
    """A log density and its gradient for a batch of points, and the same as a model."""

    name: str
    d: int

    @abstractmethod
    def logpdf(self, x: Array) -> Array: ...

    @abstractmethod
    def grad(self, x: Array) -> Array: ...

    @abstractmethod
    def declare(self, pm: Any) -> None:
        """State the model to PyMC, with its variables in the order of our coordinates."""


class Regression(Posterior):
    """An intercept, four correlated predictors and log sigma, on 200 synthetic cases."""

    name, d = "a regression", 6

    def __init__(self) -> None:
        rng = np.random.default_rng(0)
        predictors = targets.Gaussian.correlated(4, 0.5).rvs(200, rng)
        self.design = np.column_stack([np.ones(200), predictors])
        self.y = self.design @ [1, 2, -1, 0.5, 0] + rng.standard_normal(200)

    def logpdf(self, x: Array) -> Array:
        beta, eta = x[:, :-1], x[:, -1]
        residuals, sigma = self.y - beta @ self.design.T, np.exp(eta)
        log_prior = -np.vecdot(beta, beta) / 200 - sigma + eta
        return log_prior - 200 * eta - np.vecdot(residuals, residuals) / (2 * sigma**2)

    def grad(self, x: Array) -> Array:
        beta, variance = x[:, :-1], np.exp(2 * x[:, -1])
        residuals = self.y - beta @ self.design.T
        d_beta = residuals @ self.design / variance[:, None] - beta / 100
        d_eta = np.vecdot(residuals, residuals) / variance - np.sqrt(variance) - 199
        return np.column_stack([d_beta, d_eta])

    def declare(self, pm: Any) -> None:
        beta = pm.Normal("beta", 0, 10, shape=5)
        sigma = pm.Exponential("sigma", 1)
        pm.Normal("y", self.design @ beta, sigma, observed=self.y)


class EightSchools(Posterior):
    """Chapter 17's non-centred model: mu, log tau and eight standardised effects."""

    name, d = "eight schools", 10
    effect = np.array([28.0, 8, -3, 7, -1, 1, 18, 12])
    error = np.array([15.0, 10, 16, 11, 9, 11, 10, 18])

    def logpdf(self, x: Array) -> Array:
        mu, tau, z = x[:, :1], np.exp(x[:, 1:2]), x[:, 2:]
        misfit = (self.effect - mu - tau * z) / self.error
        log_prior = -(mu**2) / 50 + np.log(tau / (25 + tau**2))
        return log_prior[:, 0] - (z**2 + misfit**2).sum(axis=1) / 2

    def grad(self, x: Array) -> Array:
        mu, tau, z = x[:, :1], np.exp(x[:, 1:2]), x[:, 2:]
        pull = (self.effect - mu - tau * z) / self.error**2
        d_mu = pull.sum(axis=1, keepdims=True) - mu / 25
        d_log_tau = tau * np.vecdot(pull, z)[:, None] + (25 - tau**2) / (25 + tau**2)
        return np.hstack([d_mu, d_log_tau, tau * pull - z])

    def declare(self, pm: Any) -> None:
        mu, tau = pm.Normal("mu", 0, 5), pm.HalfCauchy("tau", 5)
        z = pm.Normal("z", shape=8)
        pm.Normal("y", mu + tau * z, self.error, observed=self.effect)


class Gaussian(Posterior):
    """The target of the other suites."""

    name, d = "the Gaussian", 10
    target = targets.Gaussian.correlated(10, 0.9)

    def logpdf(self, x: Array) -> Array:
        return self.target.logpdf(x)

    def grad(self, x: Array) -> Array:
        return self.target.grad(x)

    def declare(self, pm: Any) -> None:
        x = pm.Flat("x", shape=self.d)  # a bare quadratic form beats pm.MvNormal
        pm.Potential("log_p", -x @ np.linalg.inv(self.target.cov) @ x / 2)
