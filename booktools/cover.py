"""Draw the picture for the landing page and the README: `python -m booktools.cover`."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from numpy.random import Generator

from booktools.notebooks import CHAPTERS
from mcbook import check, estimate, mcmc, plots, targets
from mcbook._core._inputs import Array
from mcbook.models import ising

RUNS, DRAWS = 12, 2000


def darts(ax: Axes, rng: Generator) -> tuple[Array, float]:
    x = rng.uniform(-1, 1, (RUNS, DRAWS, 2))
    hit = (x**2).sum(axis=-1) <= 1
    ax.plot(*x[0, hit[0]].T, ".", color="C0", markersize=2.5)
    ax.plot(*x[0, ~hit[0]].T, ".", color="C1", markersize=2.5)
    angle = np.linspace(0, 2 * np.pi, 200)
    plots.exact(np.cos(angle), np.sin(angle), ax=ax)
    ax.set(xlim=(-1.01, 1.01), ylim=(-1.01, 1.01))
    return 4.0 * hit, np.pi


def ridge(ax: Axes, rng: Generator) -> tuple[Array, float]:
    target = targets.Banana(bend=0.7, width=0.4)
    kernel = mcmc.HMC(target.grad, 0.12, steps=12)
    chains = mcmc.sample(target, target.rvs(RUNS, rng), DRAWS, kernel=kernel, rng=rng)
    for chain, colour in zip(chains.draws[:, ::2], ("C0", "C1"), strict=False):
        ax.plot(*chain.T, ".", color=colour, markersize=2.5)
    plots.contours(target, (-3.2, 3.2), (-2, 5), ax=ax)
    return chains.draws[:, :, 1], target.mean[1]


def magnet(ax: Axes, rng: Generator, side: int = 64) -> tuple[Array, float]:
    temperature = 2.6  # warm enough that the lattice behaves as an infinite one
    chains = mcmc.sample(
        lambda spins: -ising.lattice_energy(spins) / temperature,
        np.ones((RUNS, side, side)),
        DRAWS,
        kernel=ising.Checkerboard(temperature),
        vectorized=True,
        rng=rng,
    )
    ax.imshow(chains.draws[0, -1], cmap=ListedColormap(["C0", "C1"]))
    energy = -temperature * chains.stats["log_density"] / side**2
    return energy, ising.onsager_energy(temperature)


def main() -> None:
    plots.use_style()
    rng, n = np.random.default_rng(0), np.arange(1, DRAWS + 1)
    fig, axes = plt.subplots(2, 3, figsize=(7.2, 4.1), height_ratios=[1.7, 1])
    examples = {
        "Area of a disc": darts,
        "Mean of a ridge": ridge,
        "Energy of a magnet": magnet,
    }
    for (top, bottom), (title, example) in zip(axes.T, examples.items(), strict=True):
        values, exact = example(top, rng)
        check(estimate(values.mean(axis=1)), exact, title)
        top.set(title=title, box_aspect=1)
        top.set_axis_off()
        running = values.cumsum(axis=1) / n
        bottom.plot(n[4:], running[:, 4:].T, color="C0", linewidth=0.7, alpha=0.6)
        plots.exact(y=exact, ax=bottom)
        reach = 1.05 * np.abs(running[:, 4:] - exact).max()
        bottom.set(xscale="log", xlim=(5, DRAWS), ylim=(exact - reach, exact + reach))
        bottom.set(xlabel="draws", yticks=[])
        bottom.set_xticks([10, 100, 1000], ["10", "100", "1000"])
    axes[1, 0].set_ylabel("average so far")
    axes[1, 0].legend(loc="lower right")
    fig.savefig(CHAPTERS / "cover.png", dpi=180)


if __name__ == "__main__":
    main()
