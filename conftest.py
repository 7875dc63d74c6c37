"""Options of a test run: whether external data are required, and what nbval leaves out."""

import os
import tempfile
from pathlib import Path

import pytest

from epilib.chapter.experiment import STRICT
from epilib.papers.datasets import registry
from epitools.site.chapters import find_chapters
from epitools.site.notebooks import WARNINGS_REMOVED

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")
os.environ[STRICT] = "1"  # for the chapters that nbval runs
# Their kernels must not run a user's startup files, which could change the outputs.
_EMPTY_FOLDER = tempfile.TemporaryDirectory()
os.environ["IPYTHONDIR"] = _EMPTY_FOLDER.name
os.environ.pop("PYTHONSTARTUP", None)


def pytest_addoption(parser):
    parser.addoption(
        "--require-data", action="store_true", help="fail if an external set is absent"
    )


def pytest_configure(config):
    if config.getoption("--require-data"):
        absent = [entry.file for entry in registry().values() if not entry.is_present()]
        if absent:
            raise pytest.UsageError(f"External data are required, but absent: {', '.join(absent)}")


def reason(files):
    return f"external data absent ({', '.join(files)}): run `epilib data download`"


def pytest_collection_modifyitems(items):
    """Have nbval run each cell of a chapter as a build would."""
    chapters = {chapter.stored: chapter for chapter in find_chapters(Path(__file__).parent)}
    absent = {path: chapter.absent_data() for path, chapter in chapters.items()}
    for item in items:
        if item.path not in chapters:
            continue
        tags = item.cell.metadata.get("tags", [])
        if absent[item.path]:
            why = f"{chapters[item.path].name} was not checked: {reason(absent[item.path])}"
            item.add_marker(pytest.mark.skip(reason=why))
        elif "skip-execution" in tags:
            item.add_marker(pytest.mark.skip(reason="the cell is tagged skip-execution"))
        elif WARNINGS_REMOVED.intersection(tags):
            item.parent.skip_compare += ("stderr",)  # such a cell's warnings are not stored


@pytest.fixture
def external_file():
    """Give the path of an external set by name, or skip the test with the reason."""

    def find(name):
        entry = registry()[name]
        if not entry.is_present():
            pytest.skip(reason([entry.file]))
        return entry.path

    return find
