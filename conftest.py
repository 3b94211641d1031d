import booktools.notebooks  # noqa: F401  (sets the environment that nbval's kernels inherit)


def pytest_collectstart(collector):
    """Notebooks store text alone, so nbval has no live figure's HTML to compare with."""
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html",)
