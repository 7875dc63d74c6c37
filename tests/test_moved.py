"""What a release offered can still be imported from where it was, and its claims still read."""

import pickle
import re
import subprocess
import sys
import tomllib
from importlib import import_module
from pathlib import Path

import pytest

import epilib
from epilib.chapter.claim_file import read_claims
from epitools.reading.reader import CaseFile
from tests import released

RELEASED = released.parsed(released.LIST.read_text())
#: The fields of a claim that bear on its verdict.
JUDGED = {"expect", "number", "formula", "span", "words", "tolerance", "criterion"}


def printed_by(program):
    """Run a program in a fresh Python, in which nothing has been imported yet."""
    command = [sys.executable, "-c", program]
    root = Path(__file__).parent.parent
    return subprocess.run(command, capture_output=True, text=True, check=True, cwd=root).stdout


@pytest.mark.parametrize("module", RELEASED)
def test_a_released_module_imports_and_has_all_its_names(module):
    imported = import_module(module)
    assert [name for name in RELEASED[module] if not hasattr(imported, name)] == []


def test_an_old_path_gives_the_very_same_class():
    assert pickle.loads(b"cepilib.problem\nSteps\n.") is epilib.Steps
    assert pickle.loads(b"cepilib.reading.reader\nCaseFile\n.") is CaseFile


@pytest.mark.parametrize("path", ["epilib.nowhere", "epilib.reading.nowhere"])
def test_a_path_that_never_existed_is_still_an_error(path):
    with pytest.raises(ModuleNotFoundError):
        import_module(path)


def test_a_stage_of_the_reader_does_not_hide_the_old_module_of_its_name():
    program = (
        "import epitools.reading.reader\n"
        "from epilib.reading import dates, words\n"
        "print(dates.recognise('2022-08-13').form, words.fold('Ceará'))"
    )
    assert printed_by(program).split() == ["iso", "ceara"]


def test_the_readers_old_steps_can_be_called_one_by_one(tmp_path):
    from epilib.reading import columns, grid, options, periods, rows, table, timeline

    path = tmp_path / "cases.csv"
    path.write_text("uf;date;cumulative\nPE;2022-08-13;4\nSP;2022-08-13;9\nPE;2022-08-14;11\n")
    settings = options.Options(place="PE")
    found = table.find_table(grid.grids(grid.load(path), settings), settings)
    calendar = timeline.find_calendar(found, settings)
    found = rows.one_place(rows.without_asides(found, calendar), calendar, settings)
    dates, _ = timeline.row_dates(found, calendar, settings)
    counts = columns.find_counts(found, dates, calendar.columns, settings)
    cases, _ = periods.with_missing(counts.values, counts.cumulative, None)
    assert cases.tolist() == [4, 7]


def test_importing_fit_loads_nothing_of_the_tools():
    loaded = printed_by("import sys; from epilib import fit; print(*sys.modules)").split()
    assert "epilib.fitting" in loaded
    assert [name for name in loaded if name.startswith("epitools")] == []


@pytest.fixture
def history():
    try:
        released.git("rev-list", "--no-walk", *released.COMMITS)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("this copy of the project has no git history")


@pytest.mark.slow
def test_the_list_of_names_is_what_the_released_commits_give(history):
    assert released.released_names() == RELEASED, "Run: python -m tests.released"


def test_a_name_is_found_however_a_notebook_imports_it():
    code = "import epilib.rt\nfrom epilib import datasets as d\nd.derived(epilib.rt.QUANTILES)"
    assert set(released.names_used(code)) == {
        "epilib.rt",
        "epilib.rt.QUANTILES",
        "epilib.datasets",
        "epilib.datasets.derived",
    }


@pytest.mark.parametrize("commit", released.COMMITS[1:])  # the first had no claim files
def test_a_released_notebook_finds_the_claims_and_verdicts_that_it_expects(history, commit):
    """It stops if a claim is missing, unjudged or has another verdict."""
    claim_files = released.files(commit, r"notebooks/\w+/\w+\.toml")
    assert len(claim_files) > 20
    changed = []
    for path, text in claim_files.items():
        chapter = path.removeprefix("notebooks/").removesuffix(".toml")
        code = released.git("show", f"{commit}:notebooks/{chapter}.py")
        edition = int(named[1]) if (named := re.search(r"edition=(\d+)", code)) else 1
        then = tomllib.loads(text)
        now = {key: vars(entry) for key, entry in read_claims(chapter, edition).items()}
        if now.keys() != then.keys() or any(
            now[key][field] != claim[field]
            for key, claim in then.items()
            for field in claim.keys() & JUDGED
        ):
            changed.append(chapter)
    assert changed == []
