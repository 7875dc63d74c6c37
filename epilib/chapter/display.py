"""Outputs that read well in a notebook, and that the site builder turns into prose and figures.

Each output names its role, such as "prose" or "figure", in its metadata under the key "epilib".
Outside Jupyter, as in the examples here, the Markdown is printed instead.
"""

import base64
import io
import math
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import pandas as pd
import sympy as sp
from IPython import get_ipython
from IPython.display import display
from matplotlib.figure import Figure
from PIL import Image

from epilib.chapter.experiment import NOTE, Run
from epilib.drawing.typesetting import latex

#: A smaller number has too many zeros to count, and is written as 1.23e-05.
_SMALLEST_DECIMAL = 1e-4
#: A figure is drawn with more pixels than it covers on the page, to be sharp on a fine screen.
_DRAWN_DPI, _SHOWN_DPI = 150, 100


def emit(role: str, markdown: str, **details: Any) -> None:
    """Display Markdown, which nbval compares, with its role and details for the site."""
    _note_if_moved(markdown)
    if get_ipython() is None:
        print(markdown)
        return
    display({"text/markdown": markdown}, metadata={"epilib": {"role": role, **details}}, raw=True)


def _note_if_moved(markdown: str) -> None:
    """Display the note, if the book's own run has this output with other numbers."""
    if Run.current and Run.current.has_moved(markdown):
        note_experiment(Run.current)


def note_experiment(run: Run) -> None:
    """Tell the reader, once in a run, that it has become their own experiment."""
    if not run.is_experiment:
        run.is_experiment = True
        emit("note", NOTE)


def say(markdown: str) -> None:
    """Write a paragraph of prose. With an f-string, its numbers come from the computation.

    Parameters
    ----------
    markdown : str
        The paragraph, in Markdown. Formulas stand between dollar signs.

    Examples
    --------
    >>> from epilib.chapter import say
    >>> say(f"A case is infectious for {1 / 0.116:.1f} days.")
    A case is infectious for 8.6 days.
    """
    emit("prose", markdown)


def maths(expression: Any) -> str:
    r"""Write a SymPy expression as an inline formula, for use in ``say``.

    Parameters
    ----------
    expression : sympy.Basic or sympy.Matrix
        The expression to typeset.

    Returns
    -------
    str
        Its LaTeX, between dollar signs.

    Examples
    --------
    >>> import sympy as sp
    >>> from epilib.chapter import maths
    >>> beta, nu = sp.symbols("beta nu")
    >>> print(maths(beta / nu))
    $\frac{\beta}{\nu}$
    """
    return f"${latex(expression)}$"


def equations(rows: Mapping[Any, Any], left: str = "{}") -> None:
    r"""Display equations, one to a line, aligned at their equals signs.

    Parameters
    ----------
    rows : dict
        The left side of each equation, and its right side. A left side is a name, a SymPy
        expression or LaTeX. A right side is a SymPy expression or matrix.
    left : str, optional
        LaTeX to put around every left side, which takes the place of ``{}``.

    Examples
    --------
    >>> import sympy as sp
    >>> from epilib.chapter import equations
    >>> equations({"s": 1 / sp.Symbol("R_0")}, left="{}^*")
    $$
    \begin{aligned} s^* &= \frac{1}{R_{0}} \end{aligned}
    $$
    """
    lines = []
    for key, value in rows.items():
        if isinstance(key, str) and key.isidentifier():
            key = sp.Symbol(key)
        left_side = left.replace("{}", key if isinstance(key, str) else latex(key))
        lines.append(f"{left_side} &= {latex(value)}")
    body = r" \\[4pt] ".join(lines)
    say(f"$$\n\\begin{{aligned}} {body} \\end{{aligned}}\n$$")


def figures(value: float, digits: int = 3) -> str:
    """Write ``value`` to ``digits`` significant figures, keeping every digit before the point."""
    if isinstance(value, Integral) or value == 0:
        return f"{int(value):,}"
    if not math.isfinite(value):
        return "–" if math.isnan(value) else str(value)
    if abs(value) < _SMALLEST_DECIMAL:
        return f"{value:.{digits - 1}e}"
    decimals = digits - 1 - math.floor(math.log10(abs(value)))
    return f"{value:,.{max(0, decimals)}f}"


def table(frame: pd.DataFrame, digits: int = 3) -> None:
    """Display a table, with its numbers rounded and aligned to the right.

    Parameters
    ----------
    frame : pandas.DataFrame
        The table. Its index is shown only if it has a name. Text is read as Markdown, a SymPy
        expression is typeset, and True and False become "yes" and "no".
    digits : int, optional
        The number of significant figures that a float keeps.

    Examples
    --------
    >>> import pandas as pd
    >>> from epilib.chapter import table
    >>> table(pd.DataFrame({"Place": ["Brazil"], "R0": [1.6042]}))
    | Place | R0 |
    | :-- | --: |
    | Brazil | 1.60 |
    """
    if any(frame.index.names):
        frame = frame.reset_index()
    header = [str(name) for name in frame.columns]
    alignment = ["--:" if dtype.kind in "iuf" else ":--" for dtype in frame.dtypes]
    body = [[_table_cell(value, digits) for value in row] for row in frame.itertuples(index=False)]
    say("\n".join(f"| {' | '.join(row)} |" for row in [header, alignment, *body]))


def _table_cell(value: Any, digits: int) -> str:
    """Write one value as Markdown that can stand in a table."""
    if isinstance(value, sp.Basic):
        value = maths(value)
    elif pd.api.types.is_bool(value):
        value = "yes" if value else "no"
    elif isinstance(value, Real):
        value = figures(value, digits)  # type: ignore[arg-type]
    return str(value).replace("|", r"\|")


def show(figure: Figure, name: str, *, caption: str, alt: str) -> None:
    """Display a figure with its caption.

    In a chapter, a claim or a check on the figure's numbers must follow it, because the tests
    do not compare images.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        The figure, usually from ``subplots``.
    name : str
        Its label, such as "sir-phase-plane". No two figures in the book may share one.
    caption : str
        Markdown that stands under the figure.
    alt : str
        What the figure shows, in plain text, for a reader who cannot see it.

    Examples
    --------
    >>> from epilib.chapter import show, subplots
    >>> figure, ax = subplots()
    >>> lines = ax.plot([1, 2, 4, 8])
    >>> show(figure, "doubling", caption="Cases double each day.", alt="A rising curve.")
    *Cases double each day.*
    """
    display_figure(figure, name, caption, alt)


def display_figure(figure: Figure, name: str, caption: str, alt: str, html: str = "") -> None:
    """Display a figure as ``show`` does. A notebook that may run scripts shows ``html`` instead."""
    _note_if_moved(f"*{caption}*")  # so that the note does not part the figure from its caption
    width = round(_SHOWN_DPI * figure.get_figwidth())
    details = {"role": "figure", "name": name, "caption": caption, "alt": alt, "width": width}
    data = {"image/png": base64.b64encode(small_png(figure)).decode(), "text/plain": alt}
    if html:
        data["text/html"] = html
    metadata = {"epilib": details, "image/png": {"width": width, "alt": alt}}
    if get_ipython() is not None:
        display(data, metadata=metadata, raw=True)
    emit("caption", f"*{caption}*")


def small_png(figure: Figure) -> bytes:
    """Draw a figure as a PNG file of 255 colours, which is a third of the usual size."""
    drawn, packed = io.BytesIO(), io.BytesIO()
    figure.savefig(drawn, format="tiff", dpi=_DRAWN_DPI, facecolor="white")  # not compressed
    picture = Image.open(drawn).convert("RGB")
    # This way of choosing the colours keeps those of thin lines true.
    picture.quantize(255, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(packed, "png")
    return packed.getvalue()


def finding(title: str, markdown: str, *, figure: str) -> None:
    """State a main result, which the book's page of findings repeats.

    Parameters
    ----------
    title : str
        The result in a few words, without a full stop.
    markdown : str
        The result in a sentence or two.
    figure : str
        The name under which ``show`` displays the figure, in the same chapter, that goes with it.

    Examples
    --------
    >>> from epilib.chapter import finding
    >>> finding("Growth is fast", "Cases double each day.", figure="doubling")
    **Growth is fast.** Cases double each day.
    """
    emit("finding", f"**{title}.** {markdown}", title=title, text=markdown, figure=figure)
