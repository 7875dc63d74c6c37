"""Run chapters as a curious reader would, and keep what they show, for a person to look at.

Each chapter runs with each parameter at both ends of its range, and with the flows of flows.toml
added to its model. It also runs unchanged, and then has every cell run again. Give parts of
chapters' names, as arguments, to try only those.
"""

import difflib
import io
import multiprocessing
import os
import re
import sys
import tomllib
import traceback
import warnings
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from pathlib import Path

from PIL import Image, ImageDraw
from sympy.core.random import seed

from epilib.chapter import display
from epilib.chapter.experiment import NOTE, STRICT
from epilib.core.files import ROOT, write_whole
from epitools.site.chapters import Chapter, find_chapters
from epitools.site.execution import AT_ONCE
from epitools.site.notebooks import from_text
from tests.cell_rules import code_cells, ranges

FLOWS = Path(os.environ.get("EPILIB_FLOWS", Path(__file__).parent / "flows.toml"))
RESULTS = ROOT / "book" / "_build" / "play"
UNCHANGED = "unchanged"
_FIGURE_DPI, _FIGURES_IN_A_ROW, _ROWS_IN_A_SHEET = 70, 3, 5


@dataclass
class Shown:
    """What one run of a chapter displayed, and what went wrong in it."""

    source: str
    text: str = ""
    figures: list[bytes] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)


def experiments(chapter: Chapter) -> dict[str, str]:
    """Return the chapter's text under each change that we try, by the name of the change."""
    text = chapter.source.read_text("utf-8")
    texts = {UNCHANGED: text}
    (parameters,) = [c for c in code_cells(from_text(text)) if c.kind == "parameters"]
    for name, ends in ranges(parameters.source).items():
        for end in ends if name != "jobs" else ():  # the number of processes changes no result
            changed = re.sub(rf"(?m)^{name} = .*?(?=  # )", f"{name} = {end}", text, count=1)
            if changed != text:
                texts[f"{name} = {end}"] = changed
    for name, flow in tomllib.loads(FLOWS.read_text("utf-8")).get(chapter.name, {}).items():
        if text.count(flow[0]) != 1:
            raise ValueError(f"{chapter.name} must hold {flow[0]!r} exactly once.")
        texts[name] = text.replace(*flow)
    return texts


def run(text: str, twice: bool) -> Shown:
    """Run a chapter's cells as Jupyter would. If ``twice``, each must then show the same again."""
    os.environ.pop(STRICT, None)
    seed(0)  # as in a build's kernel
    shown, variables = Shown(text), {"__name__": "__main__"}

    def keep(figure) -> bytes:
        picture = io.BytesIO()
        figure.savefig(picture, format="png", dpi=_FIGURE_DPI, facecolor="white")
        shown.figures.append(picture.getvalue())
        return b""

    def output_of(source: str) -> str:
        with redirect_stdout(io.StringIO()) as out, warnings.catch_warnings(record=True) as caught:
            try:
                exec(source, variables)
            except Exception:
                shown.faults.append(f"`{source[:60]}` failed: {traceback.format_exc(-1)}")
        shown.faults += [f"`{source[:60]}` warned: {warning.message}" for warning in caught]
        return out.getvalue()

    display.small_png = keep
    cells = code_cells(from_text(text))
    outputs = [output_of(cell.source) for cell in cells]
    shown.text = "".join(outputs)
    if twice:
        display.small_png = lambda figure: b""
        for cell, first in reversed(list(zip(cells, outputs, strict=True))):
            again = first if cell.kind == "imports" else output_of(cell.source)
            if again != first and cell is not cells[-1]:  # the last lists the pictures only once
                shown.faults.append(f"`{cell.source[:60]}` shows something else when run again.")
    return shown


def judge(name: str, shown: Shown, own: Shown) -> list[str]:
    """List what is wrong with a run, given the chapter's own."""
    faults, notes = shown.faults[:3], shown.text.count(NOTE)
    if name == UNCHANGED:
        return faults + ["It is taken for an experiment. Refresh the chapter."] * notes
    # The chapter on the reader's own outbreak has no run of the book's to depart from.
    is_compared = "Ledger(strict)" not in shown.source
    if notes > 1 or (is_compared and not notes and shown.text != own.text):
        faults.append(f"It has {notes} notes that say that it is an experiment.")
    new_lines = set(shown.text.splitlines()) - set(own.text.splitlines())
    faults += [line for line in new_lines if re.search(r": differs\b|\b(nan|inf)\b", line)]
    if " = " in name:  # within its range, a parameter leaves every check computable
        faults += [line for line in new_lines if "cannot be computed" in line]
    return faults


def keep_results(chapter: Chapter, runs: dict[str, Shown]) -> None:
    """Write the lines that each change altered, and sheets of the figures that it altered."""
    own, report, tiles = runs[UNCHANGED], [], []
    for name, shown in runs.items():
        lines = re.sub(r"(?s)<details>.*?</details>\n", "", shown.text).splitlines()
        changes = difflib.unified_diff(own.text.splitlines(), lines, n=0)
        added = [line[1:] for line in list(changes)[2:] if line.startswith("+")]
        report += [f"\n## {name}\n", *(line for line in added if line != NOTE)]
        tiles += [(name, f) for f in shown.figures if name == UNCHANGED or f not in own.figures]
    stem = RESULTS / chapter.name
    write_whole(stem.with_suffix(".md"), "\n".join(report))
    for old in stem.parent.glob(f"{stem.name}-*.png"):
        old.unlink()
    size = _FIGURES_IN_A_ROW * _ROWS_IN_A_SHEET
    for first in range(0, len(tiles), size):
        sheet(tiles[first : first + size]).save(f"{stem}-{first // size + 1}.png")


def sheet(tiles: list[tuple[str, bytes]]) -> Image.Image:
    """Set figures side by side, each under the name of its run."""
    pictures = [Image.open(io.BytesIO(figure)) for _, figure in tiles]
    width, height = max(p.width for p in pictures), max(p.height for p in pictures) + 20
    rows = -(-len(tiles) // _FIGURES_IN_A_ROW)
    page = Image.new("RGB", (_FIGURES_IN_A_ROW * width, rows * height), "white")
    for n, ((name, _), picture) in enumerate(zip(tiles, pictures, strict=True)):
        x, y = n % _FIGURES_IN_A_ROW * width, n // _FIGURES_IN_A_ROW * height
        ImageDraw.Draw(page).text((x + 5, y + 2), name, fill="darkred", font_size=15)
        page.paste(picture, (x, y + 20))
    return page


def main(words: list[str]) -> str | None:
    """Try the chapters with these words in their names, or all. Return why it failed, if so."""
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ[variable] = "1"
    os.environ["JOBLIB_MULTIPROCESSING"] = "0"  # the runs already fill the cores
    # Each run has a process of its own, which starts with the libraries already imported.
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["epilib.papers", "epilib.chapter", "epitools.site.execution"])
    failed, count = 0, 0
    with ProcessPoolExecutor(AT_ONCE, context, max_tasks_per_child=1) as pool:
        jobs = {
            chapter: {
                name: pool.submit(run, text, name == UNCHANGED)
                for name, text in experiments(chapter).items()
            }
            for chapter in find_chapters(ROOT, words)
        }
        for chapter, of_chapter in jobs.items():
            runs = {name: job.result() for name, job in of_chapter.items()}
            keep_results(chapter, runs)
            for name, shown in runs.items():
                faults = judge(name, shown, runs[UNCHANGED])
                print("\n    ".join([f"{chapter.name}, {name}", *faults]), flush=True)
                failed, count = failed + bool(faults), count + 1
    print(f"The sentences and figures of these {count} runs are in {RESULTS}.")
    return f"{failed} of them went wrong." if failed else None


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
