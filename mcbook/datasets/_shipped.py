"""The records that come with the package."""

from pathlib import Path

from mcbook._core._inputs import Array
from mcbook.datasets._files import read_columns


def ar1_series() -> Array:
    """A synthetic series of 200 observations, for the homework on an AR(1) coefficient.

    It is ``models.ar1.simulate(0.5, 200, rng=3597)``, stored to six decimals. The
    homework's original data are not available. That seed is the first whose posterior
    resembles the published one, with mean 0.49 and standard deviation 0.068.

    Examples
    --------
    >>> ar1_series().shape
    (200,)
    """
    return _load("ar1.csv")["x"]


def oscillator_record() -> dict[str, Array]:
    """A synthetic record, "time", "force" and "acceleration", for the stiffness homework.

    It is ``models.stiffness.simulate(0.8, 1000, 0.1, 2.1, rng=0)``, stored to six
    decimals. The homework's original data are not available. The force is made strong
    enough for the posterior to have the published standard deviation, 0.0048.

    Examples
    --------
    >>> oscillator_record()["time"][:3]
    array([0. , 0.1, 0.2])
    """
    return _load("oscillator.csv")


def nile() -> dict[str, Array]:
    """The annual flow of the Nile at Aswan, 1871 to 1970: its "year" and "volume".

    The volume is in units of 10^8 cubic metres. The data are from G. W. Cobb, "The
    problem of the Nile: conditional solution to a changepoint problem", Biometrika 65
    (1978), as distributed in the public domain by statsmodels.

    Examples
    --------
    >>> nile()["volume"][:3]
    array([1120., 1160.,  963.])
    """
    return _load("nile.csv")


def _load(name: str) -> dict[str, Array]:
    return read_columns(Path(__file__).with_name(name))
