"""Analyse a user's file, and write the results as one page, with its tables and its notebook."""

import base64
import os
import platform
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from epilib.core.errors import EpilibError
from epilib.core.files import ROOT, write_whole
from epilib.core.messages import Message
from epilib.rt.serial_intervals import INTERVALS
from epitools.report.case_rt import without_last_days
from epitools.report.conclusion import conclusion_row, conclusions_csv
from epitools.report.late import read_outbreak
from epitools.report.outbreak import Outbreak
from epitools.report.sections import Report
from epitools.report.templates import render
from epitools.report.voice import Voice

_EXAMPLE = ROOT / "data" / "derived" / "example_brazil.csv"
_DEFAULTS: dict[str, Any] = {
    **dict(zip(("si_mean", "si_sd", "si_source"), INTERVALS["madewell2022"], strict=True)),
    **{"si_mean_sd": 0, "si_sd_sd": 0, "window": 7, "incomplete_days": 0},
    **{"report_date_column": None, "options": {}, "language": "en"},
}
_OF_RT = ("si_mean", "si_sd", "window", "si_mean_sd", "si_sd_sd")
_SECTIONS = ("summary", "reading", "curve", "rt", "index", "model", "forecast", "record")
#: The tables that need enough weeks, each with the start of its header.
_OPTIONAL_TABLES = {
    "fit": "quantity,estimate,low,high,warning",
    "forecast": "method,date,0.025,0.1,0.25,0.5,0.75,0.9,0.975",
    "backtest": "method,origin,ahead,observed,0.025,",
}
_TABLES = ("trends", "cases", "rt", "propagation", *_OPTIONAL_TABLES)
_LIBRARIES = ("epilib", "numpy", "scipy", "pandas", "sympy", "matplotlib")


def write_report(
    file: str | None,
    out: Path,
    settings: Mapping[str, Any],
    tables: Path | None = None,
    notebook: Path | None = None,
) -> None:
    """Analyse a case file, or the bundled example if it is None, and write the page to ``out``.

    ``settings`` replace those of ``_DEFAULTS``. The folder ``tables`` receives the results as CSV,
    and ``notebook`` the chapter "Your own outbreak", executed on these counts. Nothing is written
    until the whole analysis has run, and the page is written last.
    """
    settings = {**_DEFAULTS, **settings}
    targets = [out, *(tables / f"{name}.csv" for name in _TABLES)] if tables else [out]
    if notebook:
        from epitools.report.notebook import notebook_files, notebook_targets  # needs Jupyter

        targets += notebook_targets(notebook, settings)
    check_targets(file, targets)

    path, options, language = Path(file or _EXAMPLE), settings["options"], settings["language"]
    counts = read_outbreak(path, settings["report_date_column"], **options)
    analysed = without_last_days(counts, settings["incomplete_days"])
    outbreak = Outbreak(analysed, **{name: settings[name] for name in _OF_RT})
    sections = _sections(outbreak, path, settings)
    place = counts.place or options.get("place") or ""
    saved = {"trends": conclusions_csv([conclusion_row(outbreak, place)], language)}
    for name, table in outbreak.tables().items():
        saved[name] = table.to_csv(index=False, lineterminator="\n", float_format="%.10g")
    page = _page(place or path.name, sections, saved, language)

    if notebook:
        files = notebook_files(notebook, path, counts, settings, sections["summary"][0])
        for target, text in files.items():
            write_whole(target, text)
    if tables:
        _save_tables(saved, tables)
    write_whole(out, page)
    _progress(f"Wrote {out}")


def check_targets(file: str | None, targets: Sequence[Path]) -> None:
    """Refuse, before any work is done, to write where we cannot or over the case file."""
    if file is not None and not os.path.isfile(file):
        raise EpilibError(Message("not_a_file", file=file))
    for target in targets:
        try:
            _check_target(file, target)
        except OSError as error:
            cause = Message("unwritable", target=str(target), cause=error.strerror)
            raise EpilibError(cause) from None
    paths = {target.resolve() for target in targets}
    if len(paths) < len(targets) or any(paths.intersection(path.parents) for path in paths):
        raise EpilibError(Message("same_targets"))


def _check_target(file: str | None, target: Path) -> None:
    """Check one target, and try to write in the nearest of its folders that exists."""
    with suppress(FileNotFoundError, NotADirectoryError):
        target.stat()  # which finds a name that is too long, as exists() does not in Python 3.14
    if target.exists() and not target.is_file():
        raise EpilibError(Message("is_folder", target=str(target)))
    if file and target.exists() and target.samefile(file):
        raise EpilibError(Message("is_input", target=str(target)))
    folder = next(filter(os.path.lexists, target.parents), target.parent)
    if not folder.is_dir():
        raise EpilibError(Message("not_a_folder", folder=str(folder)))
    TemporaryFile(dir=folder).close()


def _sections(outbreak: Outbreak, path: Path, settings: Mapping[str, Any]) -> dict[str, list[str]]:
    """Write each section's blocks of HTML, and announce it when it is finished."""
    sections: dict[str, list[str]] = {name: [] for name in _SECTIONS}
    report = Report(outbreak, settings["language"], sections)
    given = {name: value for name, value in settings.items() if name not in ("options", "language")}
    steps = {name: getattr(report, name) for name in _SECTIONS[1:-1]}
    steps["summary"] = lambda: report.summary(example=path == _EXAMPLE)
    steps["record"] = lambda: report.record(path.name, settings["options"] | given)
    for number, (name, step) in enumerate(steps.items(), start=1):
        step()
        _progress(f"[{number}/{len(steps)}] {Message(f'h_{name}').to(report.language)}")
    return sections


def _page(
    place: str, sections: Mapping[str, list[str]], tables: Mapping[str, str], language: str
) -> str:
    """Put the sections together, with the tables to download and the libraries' versions."""
    versions = [f"Python {platform.python_version()}"]
    versions += [f"{library} {version(library)}" for library in _LIBRARIES]
    return render(
        "report.html",
        place=place,
        language=language,
        say=Voice(language),
        sections=sections,
        downloads={name: base64.b64encode(text.encode()).decode() for name, text in tables.items()},
        versions=versions,
    )


def _save_tables(saved: Mapping[str, str], folder: Path) -> None:
    """Write the tables, and remove any that only an earlier report had. Its header shows that."""
    for name, text in saved.items():
        write_whole(folder / f"{name}.csv", text)
    for name, header in _OPTIONAL_TABLES.items():
        path = folder / f"{name}.csv"
        if name not in saved and path.is_file():
            if path.read_bytes().startswith(header.encode()):
                path.unlink()
                _progress(f"Removed {path}, which an earlier report wrote")
            else:
                _progress(f"Left {path} alone: it is not a table of this report")


def _progress(message: str) -> None:
    """Tell the user what is happening."""
    print(message, file=sys.stderr, flush=True)
