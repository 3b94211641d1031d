"""What a live figure sends to Jupyter, and so to the book."""

import base64
import html
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import Any

STYLE = Path(__file__).with_name("live.css")
SCRIPT = Path(__file__).with_name("live.js")
END = "</mcbook-live>"


def library() -> Path:
    """Plotly's JavaScript, as shipped in its Python package."""
    return Path(str(files("plotly") / "package_data" / "plotly.min.js"))


@dataclass(frozen=True, repr=False)
class Output:
    data: str
    still: bytes
    alt: str
    frames: int

    def __repr__(self) -> str:
        return f"<Live figure with {self.frames} frames>"

    def markup(self) -> str:
        """The figure alone. It shows the still picture until the scripts have run."""
        picture = base64.b64encode(self.still).decode()
        data = self.data.replace("<", r"\u003c")  # so that no label can end the script
        return (
            f'<mcbook-live><img alt="{html.escape(self.alt)}" '
            f'src="data:image/png;base64,{picture}">'
            f'<script type="application/json">{data}</script>{END}'
        )

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        # A notebook has nowhere else to load these from. The book cuts them off at END,
        # and serves them as files.
        style, script, plotly = (
            p.read_text("utf-8") for p in (STYLE, SCRIPT, library())
        )
        support = (
            f"<style>{style}</style><script>if (!window.Plotly) {{\n{plotly}\n}}</script>"
            f"<script>{script}</script>"
        )
        return {
            "text/html": self.markup() + support,
            "image/png": base64.b64encode(self.still).decode(),
        }
