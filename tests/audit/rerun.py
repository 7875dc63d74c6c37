"""Run a chapter of the copy in the working folder, and print the verdicts of some claims as JSON.

The arguments are the chapter and the claims. The run ends as soon as they have all been judged.
"""

import json
import sys
import warnings
from contextlib import redirect_stdout
from pathlib import Path

import jupytext
from matplotlib.figure import Figure
from PIL import Image
from sympy.core.random import seed

from epilib.core.files import ROOT


def save_blank(figure, file, **options) -> None:
    """Save one pixel in place of a figure. Nobody looks at it, and drawing is slow."""
    Image.new("RGB", (1, 1)).save(file, "png")


def code_cells(chapter: str) -> list[str]:
    """List a chapter's code, with ``strict`` turned off so that a changed verdict is no error."""
    sources = []
    for cell in jupytext.read(ROOT / "notebooks" / f"{chapter}.py").cells:
        tags = cell.metadata.get("tags", [])
        if cell.cell_type == "code" and "solution" not in tags:
            sources.append(cell.source)
        if "parameters" in tags:
            sources.append("strict = False")
    return sources


def judged_so_far(variables: dict, keys: list[str]) -> dict[str, dict[str, str]]:
    """Return the verdict, and what was found, for those of the claims that the ledger holds."""
    claims = variables["claims"].claims if "claims" in variables else []
    return {c.key: {"verdict": c.verdict, "found": c.recomputed} for c in claims if c.key in keys}


def judge(chapter: str, keys: list[str]) -> dict[str, dict[str, str]]:
    """Run a chapter's cells until each of these claims has a verdict."""
    variables: dict = {}
    for source in code_cells(chapter):
        try:
            exec(source, variables)
        except Exception:
            # The rest of a cell may fail under a break. That matters only if a claim is left.
            if len(judged_so_far(variables, keys)) < len(keys):
                raise
        judged = judged_so_far(variables, keys)
        if len(judged) == len(keys):
            return judged
    raise SystemExit(f"The chapter did not judge all of {', '.join(keys)}.")


if __name__ == "__main__":
    # A chapter can write to data/derived, which a broken one must never do in the checkout.
    if Path.cwd().resolve() != ROOT or (ROOT / "pyproject.toml").exists():
        raise SystemExit("This runs only in a copy that the audit made.")
    Figure.savefig = save_blank
    seed(0)  # as in a build's kernel
    warnings.simplefilter("ignore")
    with redirect_stdout(sys.stderr):
        result = judge(sys.argv[1], sys.argv[2:])
    print(json.dumps(result))
