"""Figures with controls, which work with no kernel and no network.

Every frame is drawn beforehand, in Python with Matplotlib. The browser only shows the
one that the controls select, using Plotly.
"""

from mcbook.live._figure import figure

__all__ = ["figure"]
