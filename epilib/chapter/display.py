"""Outputs that read well in a notebook, and that the site builder turns into prose and figures.

Each carries its role in the output's metadata, under the key "epilib".
"""

import base64
import io
import math
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import pandas as pd
import sympy as sp
from IPython.display import display
from matplotlib.figure import Figure
from PIL import Image

from epilib.drawing.typesetting import latex


def emit(role: str, markdown: str, **details: Any) -> None:
    """Display Markdown, which nbval compares, with its role and details for the site."""
    display({"text/markdown": markdown}, metadata={"epilib": {"role": role, **details}}, raw=True)


def say(markdown: str) -> None:
    """A paragraph of prose. With an f-string, its numbers come from the computation."""
    emit("prose", markdown)


def maths(expression: Any) -> str:
    """A SymPy expression as an inline formula, for use in ``say``."""
    return f"${latex(expression)}$"


def equations(rows: Mapping[Any, Any], left: str = "{}") -> None:
    """Aligned equations. A key is a name, an expression or LaTeX; it fills the {} of ``left``."""

    def side(key: Any) -> str:
        key = sp.Symbol(key) if isinstance(key, str) and key.isidentifier() else key
        return left.replace("{}", key if isinstance(key, str) else latex(key))

    lines = r" \\[4pt] ".join(f"{side(key)} &= {latex(value)}" for key, value in rows.items())
    say(f"$$\n\\begin{{aligned}} {lines} \\end{{aligned}}\n$$")


def figures(value: float, digits: int = 3) -> str:
    """``value`` to ``digits`` significant figures, keeping every digit before the point."""
    if isinstance(value, Integral) or value == 0:
        return f"{int(value):,}"
    if not math.isfinite(value):
        return "–" if math.isnan(value) else str(value)
    if abs(value) < 1e-4:
        return f"{value:.{digits - 1}e}"
    return f"{value:,.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"


def table(frame: pd.DataFrame, digits: int = 3) -> None:
    """A table. A named index is shown; cells are Markdown, and floats keep ``digits`` figures."""
    frame = frame.reset_index() if any(frame.index.names) else frame

    def cell(value: Any) -> str:
        if isinstance(value, sp.Basic):
            value = maths(value)
        elif pd.api.types.is_bool(value):
            value = "yes" if value else "no"
        elif isinstance(value, Real):
            value = figures(value, digits)  # type: ignore[arg-type]
        return str(value).replace("|", r"\|")

    rule = ["--:" if kind.kind in "iuf" else ":--" for kind in frame.dtypes]
    body = [[cell(value) for value in row] for row in frame.itertuples(index=False)]
    say("\n".join(f"| {' | '.join(row)} |" for row in [list(map(str, frame)), rule, *body]))


def show(figure: Figure, name: str, *, caption: str, alt: str) -> None:
    """Display a figure. ``name`` labels it in the book; a claim or check must follow it."""
    drawn, packed = io.BytesIO(), io.BytesIO()
    figure.savefig(drawn, format="tiff", dpi=150, facecolor="white")  # which is not compressed
    picture = Image.open(drawn).convert("RGB")
    # A palette makes the file a third of the size. This way of choosing it keeps thin lines true.
    picture.quantize(255, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(packed, "png")
    width = round(100 * figure.get_figwidth())
    details = {"role": "figure", "name": name, "caption": caption, "alt": alt, "width": width}
    display(
        {"image/png": base64.b64encode(packed.getvalue()).decode(), "text/plain": alt},
        metadata={"epilib": details, "image/png": {"width": width, "alt": alt}},
        raw=True,
    )
    emit("caption", f"*{caption}*")


def finding(title: str, markdown: str, *, figure: str) -> None:
    """A main result, which the front page repeats beside the chapter's figure of that name."""
    emit("finding", f"**{title}.** {markdown}", title=title, text=markdown, figure=figure)
