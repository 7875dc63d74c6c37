"""How a chapter runs, and when it runs again."""

import asyncio
import gc
import json
import os
import random
import shutil
import subprocess
import sys
import warnings
from types import SimpleNamespace

import jupyter_core.utils
import jupytext
import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_raw_cell

from epilib import EpilibError
from epilib.core.files import ROOT
from epitools.site import execution
from epitools.site.chapters import find_chapters
from epitools.site.execution import execute, execute_all, executed, refresh
from tests.site.scratch_book import CLAIMS, SOURCE, edit, new_chapter, printed, stored

pytestmark = pytest.mark.slow


def tagged(tag, source):
    return new_code_cell(source, metadata={"tags": [tag]})


def nbval(root, chapter):
    """Check a stored notebook as `make test` does, and return pytest's report."""
    shutil.copy(ROOT / "conftest.py", root)
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", chapter.stored]
    environment = os.environ | {"PYTEST_ADDOPTS": ""}
    return subprocess.run(command, cwd=root, capture_output=True, text=True, env=environment).stdout


def test_magics_raw_cells_and_tags_survive_both_files_and_run(tmp_path):
    chapter = new_chapter(tmp_path)
    chapter.source.unlink()
    cells = [
        new_markdown_cell("# Ordinary content"),
        new_raw_cell("<b>raw</b>", metadata={"raw_mimetype": "text/html"}),
        new_code_cell("%time x = 6\n# %time is a magic"),
        new_code_cell("%%capture\nx += 1"),
        new_code_cell("%%writefile beside.txt\nsome words"),
        new_code_cell("!echo shell $x"),
        new_code_cell("folder = %pwd\nprint(folder.endswith('part'))"),
        tagged("raises-exception", "1 / 0"),
        tagged("skip-execution", "raise SystemError"),
        tagged("remove-stderr", "import warnings\nwarnings.warn('hidden')\nprint('end')"),
    ]
    nbformat.write(new_notebook(cells=cells), chapter.stored)
    refresh([chapter])
    from_notebook = stored(chapter)
    assert jupytext.writes(from_notebook, "py:percent") == chapter.source.read_text()
    chapter.stored.unlink()

    for notebook in (from_notebook, execute(chapter)):
        for written, cell in zip(cells, notebook.cells, strict=True):
            assert (cell.cell_type, cell.source) == (written.cell_type, written.source)
            assert written.metadata.items() <= cell.metadata.items()
        assert "Wall time" in printed(notebook)
        assert printed(notebook).split()[-4:] == ["shell", "7", "True", "end"]
        assert notebook.cells[7].outputs[0].ename == "ZeroDivisionError"
        assert (notebook.cells[8].outputs, notebook.cells[8].execution_count) == ([], None)
    assert (chapter.source.parent / "beside.txt").read_text() == "some words\n"


def test_nbval_follows_the_tags_and_notices_a_stored_number_that_changed(tmp_path):
    cells = """
# %% tags=["skip-execution"]
raise SystemError

# %% tags=["raises-exception"]
1 / 0

# %% tags=["remove-stderr"]
__import__("warnings").warn("hidden")
"""
    chapter = new_chapter(tmp_path, SOURCE + cells)
    refresh([chapter])
    edit(chapter.stored, '"20\\n"', '"70\\n"')
    assert "1 failed, 3 passed, 1 skipped" in nbval(tmp_path, chapter)


def test_nbval_names_a_chapter_that_it_skips_for_lack_of_data(tmp_path, monkeypatch):
    chapter = new_chapter(tmp_path)
    chapter.pair().store(chapter.read())
    (tmp_path / "notebooks/needs.toml").write_text('["part/tiny"]\nreads_external = ["owid_daily"]')
    monkeypatch.setenv("EPILIB_DATA", str(tmp_path / "empty"))
    assert "part/tiny was not checked: external data absent (owid" in nbval(tmp_path, chapter)


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("__import__('warnings').warn('Oh')", "(?s)failed in cell 3 .*Oh.*tag the cell remove-std"),
        ("%no_such_magic", "failed in cell 3 .*no_such_magic` not found"),
        ("raise SystemExit(0)", "failed in cell 3 .*SystemExit"),
        ("__import__('os')._exit(1)", "lost its kernel"),
    ],
)
def test_a_failure_names_the_chapter(code, message, tmp_path):
    chapter = new_chapter(tmp_path, SOURCE.replace("print(value * 10)", code))
    with pytest.raises(EpilibError, match=message) as error:
        execute(chapter)
    assert str(error.value).startswith("Chapter part/tiny")


def test_a_users_kernel_matplotlibrc_and_working_folder_do_not_reach_a_chapter(
    tmp_path, monkeypatch
):
    spec = {
        "argv": ["no-such-python", "{connection_file}"],
        "display_name": "",
        "language": "python",
    }
    (tmp_path / "kernels" / "python3").mkdir(parents=True)
    (tmp_path / "kernels" / "python3" / "kernel.json").write_text(json.dumps(spec))
    (tmp_path / "matplotlibrc").write_text("font.family: No Such Font\n")
    (tmp_path / "broken.rc").write_text("no.such.key: 1\n")
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    monkeypatch.setenv("MATPLOTLIBRC", str(tmp_path / "broken.rc"))
    monkeypatch.setenv("EPILIB_DATA", "relative")
    monkeypatch.chdir(tmp_path)  # matplotlib prefers a file in the working folder
    drawing = """
import os, sys
from epilib import Model
from epilib.chapter import show
show(Model([("S", "I", "S")]).diagram(), "a", caption="A.", alt="A.")
print(sys.executable, os.getcwd(), os.environ["EPILIB_DATA"], sep="\\n")
"""
    chapter = new_chapter(tmp_path, SOURCE + CLAIMS + drawing)
    expected = [sys.executable, str(chapter.source.parent), str(tmp_path / "relative")]
    assert printed(execute(chapter)).splitlines()[1:] == expected


def test_ipythons_settings_and_pythons_variables_do_not_reach_a_chapter(tmp_path, monkeypatch):
    precision = "import pandas; pandas.set_option('display.precision', 2)"
    profile = tmp_path / "ipython" / "profile_default"
    (profile / "startup").mkdir(parents=True)
    (profile / "startup" / "mine.py").write_text(precision)
    (profile / "ipython_config.py").write_text("c.PlainTextFormatter.float_precision = '%.1f'")
    (profile / "ipython_kernel_config.py").write_text(f"c.IPKernelApp.exec_lines = [{precision!r}]")
    settings = {
        "IPYTHONDIR": profile.parent,
        "PYTHONSTARTUP": profile / "startup" / "mine.py",
        "PYTHONOPTIMIZE": 2,
        "PYTHONSAFEPATH": 1,
        "PYTHONWARNINGS": "ignore",
        "MPLBACKEND": "agg",
        "COLUMNS": 20,
    }
    for name, value in settings.items():
        monkeypatch.setenv(name, str(value))
    code = """# %%
import shutil, sys, matplotlib, pandas, _beside
print(pandas.Series([1 / 3]).to_string(index=False), __debug__, sys.warnoptions)
print("inline" in matplotlib.get_backend(), shutil.get_terminal_size().columns)
1 / 8
"""
    chapter = new_chapter(tmp_path, code)
    (chapter.source.parent / "_beside.py").touch()
    (chapter.source.parent / "json.py").write_text("raise ImportError")
    notebook = execute(chapter)
    assert printed(notebook).split() == ["0.333333", "True", "[]", "True", "80"]
    assert notebook.cells[0].outputs[-1].data["text/plain"] == "0.125"


def test_every_run_of_a_chapter_gets_the_same_random_points_from_sympy(tmp_path):
    code = "# %%\nfrom sympy.core.random import random\nprint(random())\n"
    assert float(printed(execute(new_chapter(tmp_path, code)))) == random.Random(0).random()


def test_a_dollar_sign_in_a_path_reaches_the_chapter_as_it_is(tmp_path, monkeypatch):
    folder = str(tmp_path / "$PATH ${PATH} R$$ 5$")
    monkeypatch.setenv("EPILIB_DATA", folder)
    chapter = new_chapter(tmp_path, "# %%\nimport os\nprint(os.environ['EPILIB_DATA'])\n")
    assert printed(execute(chapter)).strip() == folder


def test_a_chapter_that_writes_a_table_is_refreshed_first(tmp_path):
    reader = new_chapter(tmp_path, "# %%\nprint(open('table.txt').read())\n", "part/1_reader")
    slowly = "# %%\nimport time\ntime.sleep(2)\nprint(7, file=open('table.txt', 'w'), flush=True)\n"
    new_chapter(tmp_path, slowly, "part/2_writer")
    (tmp_path / "notebooks/needs.toml").write_text('["part/2_writer"]\nwrites_derived = ["table"]')
    refresh(find_chapters(tmp_path))
    assert printed(stored(reader)).strip() == "7"


@pytest.mark.parametrize(
    ("right", "wrong", "item"),
    [
        ('formula = "beta/(mu + nu)"', 'formula = "beta/nu"', "thesis:eq13"),
        ('("I", "R", "nu*I")', '("I", "R", "2*nu*I")', "thesis:eq3 "),
    ],
    ids=["a wrong published value", "a broken model"],
)
def test_a_real_chapter_fails_on(right, wrong, item, tmp_path):
    chapter = new_chapter(tmp_path, name="thesis/broken")
    claims = chapter.source.with_suffix(".toml")
    own_claims = f"__import__('pathlib').Path({str(claims)!r})"
    for path in (chapter.source, claims):
        text = (ROOT / "notebooks/thesis/02_sir").with_suffix(path.suffix).read_text("utf-8")
        text = text.replace(right, wrong).replace('"thesis/02_sir"', own_claims)
        path.write_text(text, encoding="utf-8")
    with pytest.raises(EpilibError, match=f"VerdictChanged: {item}"):
        execute(chapter)


def install(library, version, folder):
    """Put a library of one empty module into a site-packages ``folder``."""
    (folder / f"{library}.dist-info").mkdir(parents=True, exist_ok=True)
    (folder / f"{library}.py").touch()
    (folder / f"{library}.dist-info/METADATA").write_text(f"Name: {library}\nVersion: {version}\n")


def test_a_chapter_runs_again_only_when_its_hash_changes(tmp_path):
    """The commands run in a copy of our packages, so that those can be edited too."""
    for package in ("epilib", "epitools"):
        shutil.copytree(ROOT / package, tmp_path / package)
    libraries, data = tmp_path / ".venv" / "site-packages", tmp_path / "data"
    install("rival", "1", libraries)
    data.mkdir()
    (data / "used.csv").write_text("a")
    chapter = new_chapter(tmp_path, SOURCE)
    script = """
from epilib.core.files import ROOT
from epitools.site.chapters import find_chapters
from epitools.site.execution import executed
print(executed(find_chapters(ROOT, ["tiny"]), ROOT, ROOT / "cache")["part/tiny"].cells[0].source)
"""

    def build():
        environment = os.environ | {"PYTHONPATH": str(libraries)}
        command = [sys.executable, "-c", script]
        run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert run.returncode == 0, run.stderr
        return run.stdout.strip(), "Executing" in run.stderr

    def append(name, text="\n# A comment.\n"):
        with (tmp_path / name).open("a") as file:
            file.write(text)

    assert build() == ("# Tiny", True)
    new_chapter(tmp_path, name="part/neighbour")
    append("notebooks/part/neighbour.toml")
    append("notebooks/part/.tiny.py.swp")
    edit(chapter.source, "Tiny", "New prose")
    assert build() == ("# New prose", False)

    changes = {
        "its code": lambda: edit(chapter.source, "value = 2", "value = 3"),
        "epilib": lambda: append("epilib/fuzzy.py"),
        "epitools": lambda: append("epitools/sentences/rt.toml"),
        "a table": lambda: append("data/used.csv"),
        "its claims": lambda: append("notebooks/part/tiny.toml"),
        "a file of no chapter": lambda: append("notebooks/part/_helper.py"),
        "a library's version": lambda: install("rival", "2", libraries),
        "a damaged cache": lambda: append("cache/part/tiny.json"),
    }
    for name, change in changes.items():
        change()
        assert build()[1], name


def test_a_run_during_which_a_file_changed_is_not_remembered(tmp_path):
    code = "from pathlib import Path\nprint(Path('table').write_text('new'))"
    chapter = new_chapter(tmp_path, f"# %%\n{code}\n")
    for is_remembered in (False, True):  # the second run writes what is there already
        executed([chapter], tmp_path, tmp_path / "cache")
        assert (tmp_path / "cache/part/tiny.json").exists() == is_remembered


def test_on_windows_a_chapter_gets_the_event_loop_that_zmq_needs(tmp_path, monkeypatch):
    selector, loops = asyncio.SelectorEventLoop(), []
    policy = SimpleNamespace(new_event_loop=lambda: selector)
    windows = SimpleNamespace(platform="win32", version_info=sys.version_info)
    monkeypatch.setattr(jupyter_core.utils, "sys", windows)
    monkeypatch.setattr(asyncio, "WindowsSelectorEventLoopPolicy", lambda: policy, raising=False)
    monkeypatch.setattr(execution, "execute", lambda chapter: asyncio.get_event_loop())
    execute_all([new_chapter(tmp_path)], lambda chapter, loop: loops.append(loop))
    assert loops == [selector]


def test_running_chapters_leaves_no_event_loop_open(tmp_path):
    gc.collect()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ResourceWarning)
        execute_all([new_chapter(tmp_path)], lambda chapter, notebook: None)
        gc.collect()
    assert [str(w.message) for w in caught if w.category is ResourceWarning] == []
