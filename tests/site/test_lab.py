"""The everyday loop in a real JupyterLab, driven in a browser, on a copy of the chapters."""

import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
from importlib.util import find_spec

import pytest
import requests
from playwright.sync_api import expect, sync_playwright

from epilib.chapter.experiment import STRICT
from epilib.core.files import ROOT
from epitools.site.build import build
from epitools.site.chapters import find_chapters
from epitools.site.execution import refresh
from tests.site.scratch_book import (
    CLAIMS,
    SOURCE,
    edit,
    make_old,
    new_chapter,
    printed,
    stored,
)

BROWSERS = ["chromium", "chromium-browser", "google-chrome"]
CHROMIUM = next(filter(None, map(shutil.which, BROWSERS)), None)
TOKEN = secrets.token_hex()
#: Seconds to wait for any one step. Only a failure waits so long.
PATIENCE = 180
#: ruff wants two blank lines between prose and a function, where jupytext would write one.
FUNCTION = """
# %% [markdown]
# A function follows.


# %%
def double(x):
    return 2 * x

"""
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not find_spec("jupyterlab"), reason="run `make .venv/.lab` first"),
    pytest.mark.skipif(not CHROMIUM, reason="chromium is not on the PATH"),
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("served")


@pytest.fixture(scope="module")
def lab(folder, tmp_path_factory):
    """The address of a server on loopback, which has none of the user's settings."""
    home = tmp_path_factory.mktemp("jupyter")
    names = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"]
    environment = os.environ | {name: str(home / name) for name in names} | {STRICT: ""}
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    options = [
        *("--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}"),
        "--ServerApp.port_retries=0",
        f"--IdentityProvider.token={TOKEN}",
        "--LabApp.expose_app_in_browser=True",
        # These three would ask other hosts for news, updates and extensions.
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    command = [sys.executable, "-m", "jupyterlab", *options]
    with subprocess.Popen(command, cwd=folder, env=environment) as server:
        try:
            wait_until(lambda: list(home.glob("*/jpserver-*.json")) or server.poll() is not None)
            assert server.poll() is None
            wait_until(lambda: is_listening(port))
            yield f"http://127.0.0.1:{port}"
        finally:
            server.terminate()


@pytest.fixture
def page():
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=CHROMIUM, args=["--disable-gpu"])
        page = browser.new_page()
        page.set_default_timeout(1000 * PATIENCE)
        yield page


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.2)


def shows(page, selector, text):
    found = page.locator(selector, has_text=text).first
    expect(found).to_be_visible(timeout=1000 * PATIENCE)
    return found


def open_notebook(page, lab, path, title):
    """Open a notebook, and wait until its kernel is ready."""
    page.goto(f"{lab}/lab/tree/{path}?reset&token={TOKEN}")
    page.locator(".jp-Notebook h1, .jp-Dialog").first.wait_for()
    assert page.locator(".jp-Dialog").all_inner_texts() == []
    shows(page, ".jp-Notebook h1", title)
    page.wait_for_function(
        "jupyterapp.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
    )


def save(page):
    """Press the keys, and wait for the server to have written both files."""
    with page.expect_response(
        lambda response: response.request.method == "PUT" and "/api/contents/" in response.url
    ) as saving:
        page.keyboard.press("ControlOrMeta+s")
    assert saving.value.ok


def run_all(page):
    """Run every cell from the menu, wait for the last, and return the text of all the outputs."""
    page.evaluate("jupyterapp.commands.execute('notebook:clear-all-cell-outputs')")
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu-item[data-command='runmenu:run-all']").click()
    cells = "jupyterapp.shell.currentWidget.model.toJSON().cells"
    page.wait_for_function(
        f"{cells}.every((cell) => cell.cell_type != 'code' || cell.execution_count)"
    )
    return str(page.evaluate(f"{cells}.map((cell) => cell.outputs)"))


@pytest.fixture
def chapter_in_lab(folder, lab, page, request):
    """Open a chapter of a fresh copy of the book, in a window so tall that it has every cell."""

    def open_chapter(name, title):
        copy = folder / request.node.name
        for part in ("notebooks", "book"):
            shutil.copytree(ROOT / part, copy / part, ignore=shutil.ignore_patterns("_build"))
        page.set_viewport_size({"width": 1200, "height": 16000})
        open_notebook(page, lab, f"{copy.name}/notebooks/{name}.ipynb", title)

    return open_chapter


def test_a_student_changes_a_number_and_sees_no_solution_or_traceback(chapter_in_lab, page):
    chapter_in_lab("thesis/04_tracing_model", "4. ")
    shows(page, ".cm-line", "r0_without_control = 3.0").click()
    page.keyboard.press("Home")
    page.keyboard.insert_text("r0_without_control = 1.6  # ")
    outputs = run_all(page)
    assert outputs.count("your own experiment") == 1
    shows(page, ".jp-OutputArea-output", "the team must find 38% of contacts")
    expect(page.locator(".cm-content:visible", has_text="claims.judge")).to_have_count(0)

    answer = page.locator(".jp-OutputArea-output:visible", has_text="Tracing must exceed")
    expect(answer).to_have_count(0)
    solution = shows(page, ".jp-MarkdownCell:has(h4)", "Solution")
    solution.locator(".jp-showHiddenCellsButton").click()
    expect(answer).to_have_count(1)


def test_a_citation_opens_its_entry(chapter_in_lab, page):
    chapter_in_lab("thesis/04_tracing_model", "4. ")
    page.set_viewport_size({"width": 1200, "height": 800})
    shows(page, ".jp-Notebook a", "Santos 2023").click()
    entry = shows(page, ".jp-MarkdownViewer p", "Universidade Federal de Pelotas")
    expect(entry).to_be_in_viewport()


def test_a_slider_moves_its_curve(chapter_in_lab, page):
    chapter_in_lab("seiqr/04_calibrating_by_hand", "25. ")
    run_all(page)
    figure = page.frame_locator(".jp-OutputArea iframe").first
    expect(figure.locator("canvas")).to_be_visible()
    before = figure.locator(".readout").inner_text()
    figure.locator("input").first.press("PageUp")
    expect(figure.locator(".readout")).not_to_have_text(before)
    figure.get_by_role("button", name="Reset").click()
    expect(figure.locator(".readout")).to_have_text(before)
    figure.get_by_role("spinbutton").first.fill("0.9")
    expect(figure.locator(".readout")).not_to_have_text(before)


def test_every_chapter_opens_from_either_file_when_its_ipynb_is_the_newer(folder, lab, page):
    copy = folder / "ours"
    shutil.copytree(ROOT / "notebooks", copy / "notebooks")
    shutil.copy(ROOT / "pyproject.toml", copy)
    session = requests.Session()
    session.trust_env = False  # no proxy
    for chapter in find_chapters(copy):
        make_old(chapter.source)
        for path in (chapter.stored, chapter.source):
            address = f"{lab}/api/contents/{path.relative_to(folder).as_posix()}"
            response = session.get(address, params={"type": "notebook", "token": TOKEN})
            assert response.ok, response.text

    (chapter,) = find_chapters(copy, ["05_runge_kutta"])
    source = chapter.source.read_bytes()
    open_notebook(page, lab, f"ours/notebooks/{chapter.name}.ipynb", "5. ")
    save(page)
    assert chapter.source.stat().st_mtime > 1e9
    assert chapter.source.read_bytes() == source


def test_open_edit_run_save_refresh_reopen_and_build(folder, lab, page):
    book, path = folder / "tiny", "tiny/notebooks/part/tiny.ipynb"
    source = SOURCE + FUNCTION + CLAIMS
    chapter = new_chapter(book, source)
    refresh([chapter])
    assert stored(chapter).cells[3].metadata == {"lines_to_next_cell": 2}
    make_old(chapter.source)
    open_notebook(page, lab, path, "Tiny")

    shows(page, ".jp-CodeCell .cm-content", "print(value * 10)").click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text("print(value * 2121)")
    run_all(page)
    shows(page, ".jp-OutputArea-output", "4242")
    save(page)
    page.goto("about:blank")
    source = source.replace("value * 10", "value * 2121")
    assert chapter.source.read_text() == source
    assert printed(stored(chapter)) == "4242\n"
    assert "epilib" in stored(chapter).metadata

    refresh([chapter])
    assert chapter.source.read_text() == source
    edit(chapter.stored, "# Tiny", "# Edited elsewhere")
    refresh([chapter])
    make_old(chapter.source)
    open_notebook(page, lab, path, "Edited elsewhere")
    shows(page, ".jp-OutputArea-output", "4242")

    for name, text in {
        "book/_config.yml": (ROOT / "book" / "_config.yml").read_text("utf-8"),
        "book/_toc.yml": "format: jb-book\nroot: index\nchapters:\n  - glob: part/*\n",
        "book/index.md": "# Front\n",
        "data/README.md": "# Data\n",
    }.items():
        (book / name).parent.mkdir(exist_ok=True)
        (book / name).write_text(text, encoding="utf-8")
    build(book, book / "site", book / "cache")
    html = (book / "site/part/tiny.html").read_text("utf-8")
    assert "Edited elsewhere" in html
    assert "4242" in html
