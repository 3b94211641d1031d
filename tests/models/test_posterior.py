import numpy as np
import pytest
from scipy import special, stats

from mcbook import check_sampler
from mcbook.models import Posterior


@pytest.mark.parametrize(
    ("means", "sds"),
    [
        ([0, 50.03], [1, 1e-3]),  # a second peak, between the points of the first grid
        ([-30.01, 50.03], [1e-4, 1e-4]),
        ([0, 3.0371], [10, 3e-3]),  # a spike on a slab
    ],
)
def test_narrow_peaks_are_found(means, sds, rng):
    def log_joint(x):
        return special.logsumexp(stats.norm.logpdf(x[:, None], means, sds), axis=1)

    posterior = Posterior(log_joint, -100, 100)
    assert posterior.log_evidence == pytest.approx(np.log(2), abs=1e-3)
    assert posterior.mean == pytest.approx(np.mean(means), abs=1e-3 * posterior.sd)
    check_sampler(
        posterior,
        lambda x: stats.norm.cdf(x[:, None], means, sds).mean(axis=1),
        rng=rng,
    )


@pytest.mark.parametrize("exact", [stats.expon(0.013), stats.gamma(0.5, 0.013)])
def test_an_edge_between_the_points(exact):
    posterior = Posterior(exact.logpdf, -100, 100)
    assert posterior.log_evidence == pytest.approx(0, abs=1e-3)
    assert posterior.mean == pytest.approx(exact.mean(), abs=1e-3)


def test_a_peak_that_no_grid_resolves():
    with pytest.warns(UserWarning, match="too rough"):
        Posterior(stats.gamma(0.05).logpdf, -100.01, 100)
