"""The progress bar of a long run."""

from collections.abc import Iterable


def progress(steps: int, label: str) -> Iterable[int]:
    """A range that shows a bar once it has taken two seconds, unless TQDM_DISABLE=1."""
    from tqdm import tqdm

    return tqdm(range(steps), label, delay=2, leave=False)
