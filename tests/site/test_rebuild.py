"""When a build may be skipped, and what it says on Windows. Nothing here starts a kernel."""

import json
import shutil
from pathlib import PurePosixPath, PureWindowsPath

import pytest

from epitools.site import build as builder
from epitools.site.complaints import complaints
from epitools.site.pairs import _quoted
from tests.site.scratch_book import edit, new_chapter, small_book


@pytest.fixture
def builds(tmp_path, monkeypatch):
    """Give a function that builds, without pages or Sphinx, and tells whether it did any work."""
    new_chapter(small_book(tmp_path))
    (tmp_path / "cache").mkdir()
    (tmp_path / "cache/run.json").write_text("{}")
    monkeypatch.delenv("GITHUB_REPOSITORY", raising=False)
    monkeypatch.setenv("GITHUB_SERVER_URL", "https://example.org")
    monkeypatch.setattr(builder, "chapter_pages", lambda root, cache: [])
    monkeypatch.setattr(builder, "source_files", lambda root, pages: {})

    def build(stored=False, meanwhile=lambda: None):
        runs = []

        def sphinx(files, scratch):
            runs.append(meanwhile())
            (scratch / "html").mkdir()
            (scratch / "html/index.html").touch()
            return scratch / "html"

        monkeypatch.setattr(builder, "run_jupyter_book", sphinx)
        builder.build(tmp_path, tmp_path / "site", tmp_path / "cache", stored=stored)
        return bool(runs)

    return build


def test_a_build_is_skipped_until_anything_changes(builds, tmp_path, monkeypatch):
    changes = {
        "a page": lambda: edit(tmp_path / "book/index.md", "Front", "Back"),
        "a chapter's prose": lambda: edit(tmp_path / "notebooks/part/tiny.py", "Tiny", "Wee"),
        "a table": lambda: (tmp_path / "data/new.csv").touch(),
        "a file's name": lambda: (tmp_path / "data/new.csv").rename(tmp_path / "data/old.csv"),
        "a hidden file": lambda: (tmp_path / "book/_static/.nojekyll").touch(),
        "the repository's address": lambda: monkeypatch.setenv("GITHUB_REPOSITORY", "a/b"),
        "a lost page": lambda: (tmp_path / "site/index.html").unlink(),
        "the remembered runs": lambda: shutil.rmtree(tmp_path / "cache"),
    }
    assert [builds(), builds()] == [True, False]
    for name, change in changes.items():
        change()
        assert [builds(), builds()] == [True, False], name
    assert [builds(stored=True), builds(stored=True), builds()] == [True, False, True]


def test_the_arrival_of_external_data_is_a_change(builds, tmp_path, monkeypatch):
    (tmp_path / "notebooks/needs.toml").write_text('["part/tiny"]\nreads_external = ["owid_daily"]')
    monkeypatch.setenv("EPILIB_DATA", str(tmp_path))
    monkeypatch.setattr("epilib.papers.datasets.ExternalSet.matches", lambda *_: True)
    assert [builds(), builds()] == [True, False]
    (tmp_path / "owid_daily.csv").touch()
    assert builds()


def test_an_edit_during_a_build_is_noticed_even_if_it_is_undone(builds, tmp_path):
    builds(meanwhile=lambda: edit(tmp_path / "book/index.md", "Front", "Back"))
    edit(tmp_path / "book/index.md", "Back", "Front")
    assert builds()


@pytest.mark.parametrize(
    ("source", "path"),
    [
        (PureWindowsPath(r"C:\Zé (2)\book"), r"C:\Zé (2)\book\part\tiny.ipynb"),
        (PureWindowsPath(r"C:\Zé (2)\book"), r"C:\Zé (2)\book\part/tiny.ipynb"),
        (PureWindowsPath(r"C:\Zé (2)\book"), "C:/Zé (2)/book/part/tiny.ipynb"),
        (PurePosixPath("/Zé (2)/book"), "/Zé (2)/book/part/tiny.ipynb"),
    ],
)
def test_a_complaint_names_its_cell_whatever_the_slashes(source, path):
    cell = {"metadata": {"origin": {"number": 3, "label": "cell 3"}}}
    files = {"part/tiny.ipynb": json.dumps({"cells": [cell]}).encode()}
    log = f"{path}:30002: WARNING: No \\alpha\r\n"
    assert complaints(log, source, files) == ["Chapter part/tiny, cell 3: No \\alpha"]


def test_a_path_is_quoted_for_the_shell_of_its_system():
    assert _quoted(PureWindowsPath(r"C:\R&D book\a.py")) == r'"C:\R&D book\a.py"'
    assert _quoted(PurePosixPath("/R$ book/a.py")) == "'/R$ book/a.py'"
