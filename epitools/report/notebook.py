"""Execute the chapter "Your own outbreak" on a user's counts, for ``epilib report --notebook``."""

from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat
import pandas as pd
import papermill

from epilib.core.errors import EpilibError
from epilib.core.files import ROOT
from epitools.reading.reader import CaseFile
from epitools.site.cells import is_solution
from epitools.site.chapters import find_chapters, tidy
from epitools.site.kernel import run_notebook

#: The report's settings that are also the chapter's parameters.
_SHARED = ("options", "si_mean", "si_sd", "si_mean_sd", "si_sd_sd", "window", "incomplete_days")


def notebook_targets(notebook: Path, settings: Mapping[str, Any]) -> list[Path]:
    """Name the files to write. The chapter makes no nowcast, so it is given one in a file."""
    nowcast = notebook.parent / f"{notebook.stem}.nowcast.csv"
    return [notebook, nowcast] if settings["report_date_column"] else [notebook]


def notebook_files(
    notebook: Path, path: Path, counts: CaseFile, settings: Mapping[str, Any], summary: str
) -> dict[Path, str]:
    """Execute the chapter, with the report's ``summary`` on top. Return the text of each file."""
    parameters = {"strict": False, "file": str(path.absolute())}
    parameters |= {name: settings[name] for name in _SHARED}
    files = {}
    with TemporaryDirectory() as folder:
        for nowcast in notebook_targets(notebook, settings)[1:]:
            table = pd.DataFrame({"cases": counts.complete, "imported": counts.imported})
            files[nowcast] = table.dropna(axis=1).rename_axis("date").to_csv(lineterminator="\n")
            Path(folder, nowcast.name).write_text(files[nowcast], encoding="utf-8")
            parameters |= {"file": nowcast.name, "options": {"counts": "new"}}
        executed = _execute(parameters, Path(folder), summary)
    return files | {notebook: nbformat.writes(tidy(executed))}


def _execute(parameters: dict[str, Any], folder: Path, summary: str) -> nbformat.NotebookNode:
    """Run the chapter in ``folder``, without the solutions of its exercises."""
    (chapter,) = find_chapters(ROOT, ["together/02_your_outbreak"])
    notebook = chapter.read()
    notebook.cells = [cell for cell in notebook.cells if not is_solution(cell)]
    notebook.cells.insert(0, nbformat.v4.new_markdown_cell(summary))
    try:
        return run_notebook(notebook, parameters, folder=folder)
    except papermill.PapermillExecutionError as error:
        cause = " ".join(error.evalue.splitlines())
        raise EpilibError(f"The notebook failed: {error.ename}: {cause}") from None
    except RuntimeError as error:
        raise EpilibError(f"The notebook was stopped before it finished: {error}") from None
