"""Run chapters in parallel: for a build, which remembers the results, or for a refresh."""

import json
import os
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing, suppress
from pathlib import Path

import nbformat
from jupyter_core.utils import ensure_event_loop
from nbformat import NotebookNode
from papermill import PapermillExecutionError

from epilib.chapter.experiment import STRICT
from epilib.core.errors import EpilibError
from epilib.core.files import INSTALLED, ROOT, write_whole
from epitools.site.chapters import Chapter, progress
from epitools.site.inputs import chapter_hash, digest
from epitools.site.kernel import run_notebook
from epitools.site.notebooks import (
    WARNINGS_REMOVED,
    code_fingerprint,
    name_cell,
    with_outputs,
    without_outputs,
)

__all__ = ["digest", "execute", "execute_all", "executed", "progress", "refresh", "run_notebook"]

#: How many chapters run at once. Each holds SymPy in memory, so many cores are not all used.
AT_ONCE = min(os.cpu_count() or 1, 8)


def execute(chapter: Chapter) -> NotebookNode:
    """Run one chapter in its own folder. An error or a warning names the chapter and the cell."""
    return _run(chapter, chapter.read())


def execute_all(chapters: Sequence[Chapter], keep: Callable[[Chapter, NotebookNode], None]) -> None:
    """Run the chapters on every core, and hand each result to ``keep`` as it arrives."""
    _in_parallel(chapters, lambda chapter: keep(chapter, execute(chapter)))


def executed(chapters: Sequence[Chapter], root: Path, cache: Path) -> dict[str, NotebookNode]:
    """Return each chapter's notebook with fresh outputs, by its name. No chapter's file is written.

    ``cache`` is a folder that remembers each run, with the hash of what went into it.
    """
    notebooks: dict[Chapter, NotebookNode] = {}
    hashes: dict[Chapter, str] = {}
    runs = {}

    def present_hash(chapter: Chapter) -> str:
        return chapter_hash(chapter, root, code_fingerprint(notebooks[chapter]))

    def run_and_remember(chapter: Chapter) -> None:
        runs[chapter] = _run(chapter, notebooks[chapter])
        if present_hash(chapter) == hashes[chapter]:  # or else it may have read either version
            record = {"hash": hashes[chapter], "notebook": runs[chapter]}
            write_whole(cache / f"{chapter.name}.json", json.dumps(record))

    for chapter in chapters:
        pair = chapter.pair()
        if pair.ahead:
            progress(f"{chapter.name}: using {pair.ahead.name}; `epilib refresh` updates its pair")
        notebooks[chapter] = without_outputs(pair.notebook)
        hashes[chapter] = present_hash(chapter)
        with suppress(OSError, ValueError):  # no run is remembered, or its record is damaged
            record = json.loads((cache / f"{chapter.name}.json").read_bytes())
            if record.get("hash") == hashes[chapter]:
                runs[chapter] = nbformat.from_dict(record["notebook"])

    _in_parallel([chapter for chapter in chapters if chapter not in runs], run_and_remember)
    return {chapter.name: with_outputs(notebooks[chapter], runs[chapter]) for chapter in chapters}


def refresh(chapters: Sequence[Chapter]) -> None:
    """Run the chapters, and rewrite both files of each, and the tables of data/derived.

    The files of a chapter that fails stay as they are.
    """
    from epilib.papers.datasets import REFRESHING  # slow to import, and a report needs none

    # Every pair is read first, so that one which is in doubt stops the refresh before it starts.
    pairs = {chapter: chapter.pair() for chapter in chapters}
    writers, readers = [], []
    for chapter, pair in pairs.items():
        absent = ", ".join(chapter.absent_data())
        if absent and pair.code_is_as_refreshed() and chapter.stored.exists():
            pair.store(pair.notebook)
            progress(f"Kept the outputs of {chapter.name}: {absent} absent")
        elif absent:
            progress(f"Left {chapter.name} as it is: {absent} absent. Run `epilib data download`.")
        elif chapter.needs("writes_derived"):
            writers.append(chapter)
        else:
            readers.append(chapter)
        if pair.ahead and not absent:
            progress(f"{chapter.name}: taking the edits of {pair.ahead.name}")

    def run_and_store(chapter: Chapter) -> None:
        pair = pairs[chapter]
        pair.store(_run(chapter, without_outputs(pair.notebook), **{REFRESHING: "1"}))

    _in_parallel(writers, run_and_store)
    _in_parallel(readers, run_and_store)


def _run(chapter: Chapter, notebook: NotebookNode, **variables: str) -> NotebookNode:
    """Run a chapter's ``notebook``, with some more ``variables`` in its environment."""
    environment = _environment() | variables

    def failure(index: int, cause: str) -> EpilibError:
        where = name_cell(notebook, index)
        return EpilibError(f"Chapter {chapter.name} failed in {where}: {cause}")

    try:
        run = run_notebook(notebook, folder=chapter.source.parent, environment=environment)
    except PapermillExecutionError as error:
        raise failure(error.cell_index, f"{error.ename}: {error.evalue}") from None
    except RuntimeError as error:
        raise EpilibError(f"Chapter {chapter.name} lost its kernel: {error}") from None

    for index, cell in enumerate(run.cells):
        warnings = [output for output in cell.get("outputs", []) if output.get("name") == "stderr"]
        if warnings and not WARNINGS_REMOVED.intersection(cell.metadata.tags):
            remedy = "Remove the cause, or tag the cell remove-stderr."
            raise failure(index, f"it warned: {warnings[0].text.strip()}\n{remedy}")
        for warning in warnings:  # they hold paths of this machine, so they are not stored
            cell.outputs.remove(warning)
    return with_outputs(notebook, run)


def _environment() -> dict[str, str]:
    """Return a kernel's variables. Their paths are absolute, since it works in another folder."""
    variables = {STRICT: "1"}
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        variables[name] = os.environ.get(name, "1")  # the kernels already fill the cores
    if os.environ.get("EPILIB_DATA"):
        variables["EPILIB_DATA"] = str(Path(os.environ["EPILIB_DATA"]).expanduser().absolute())
    search_path = [] if INSTALLED else [str(ROOT)]  # a chapter imports the epilib that runs it
    if os.environ.get("PYTHONPATH"):
        search_path.extend(map(os.path.abspath, os.environ["PYTHONPATH"].split(os.pathsep)))
    variables["PYTHONPATH"] = os.pathsep.join(search_path)
    return variables


def _in_parallel(chapters: Sequence[Chapter], work: Callable[[Chapter], None]) -> None:
    """Do ``work`` for each chapter, on every core. After a failure no further chapter starts."""
    if not chapters:
        return
    # Matplotlib's notice that it is listing the fonts would count as a chapter's warning.
    import matplotlib.font_manager  # noqa: F401

    def timed(chapter: Chapter) -> str:
        started = time.monotonic()
        # Jupyter would open an event loop in each thread, and never close it. On Windows it must
        # be a selector loop, since the usual kind cannot wait on the kernel's sockets.
        with closing(ensure_event_loop(prefer_selector_loop=True)):
            work(chapter)
        return f"{chapter.name} ({time.monotonic() - started:.0f} s)"

    noun = "chapter" if len(chapters) == 1 else "chapters"
    progress(f"Executing {len(chapters)} {noun}")
    pool = ThreadPoolExecutor(AT_ONCE)
    try:
        jobs = [pool.submit(timed, chapter) for chapter in chapters]
        for count, job in enumerate(as_completed(jobs), start=1):
            progress(f"[{count}/{len(jobs)}] {job.result()}")
    finally:
        pool.shutdown(cancel_futures=True)
