"""Every chapter has the shape of a lesson, and can be handed out without its solutions."""

import re
from itertools import pairwise

import nbformat
import pytest

from epilib.chapter.experiment import STRICT
from epilib.core.files import ROOT
from epitools.site.addresses import Addresses
from epitools.site.cells import is_solution, tags_of
from epitools.site.chapters import find_chapters
from epitools.site.download import downloads
from epitools.site.guide import core_route
from epitools.site.kernel import run_notebook
from epitools.site.notebooks import without_outputs
from epitools.site.pages import write_page

NOTEBOOKS = {chapter.name: nbformat.read(chapter.stored, 4) for chapter in find_chapters(ROOT)}
each_chapter = pytest.mark.parametrize("name", NOTEBOOKS)


def prose(name):
    return "\n".join(cell.source for cell in NOTEBOOKS[name].cells if cell.cell_type == "markdown")


def handout(name):
    page = write_page(name, NOTEBOOKS[name])
    return downloads(page, Addresses("", "", ""), {})[page.download_without_solutions].decode()


@each_chapter
def test_a_chapter_says_what_it_needs_and_ends_with_a_summary_and_exercises(name):
    assert "**Before you start.**" in prose(name)
    sections = re.findall("^## (.*)", prose(name), re.M)
    assert sections[-2:] == ["What we have learnt", "Exercises"]
    assert len(set(sections)) == len(sections)


@each_chapter
def test_there_are_three_to_five_exercises_each_with_its_solution(name):
    cells = NOTEBOOKS[name].cells
    solved = [a.source for a, b in pairwise(cells) if is_solution(b) and not is_solution(a)]
    numbers = re.findall(r"^### Exercise (\d)", prose(name).partition("## Exercises")[2], re.M)
    assert 3 <= len(solved) <= 5
    assert prose(name).count("#### Solution") == len(solved)
    assert numbers == [str(n + 1) for n in range(len(solved))]
    assert re.search(r"\*\((Pencil and paper|Your own code)", prose(name))


@each_chapter
def test_the_handout_has_every_cell_but_the_solutions_and_the_checks(name):
    cells = nbformat.reads(handout(name), 4).cells
    kept = [cell.id for cell in NOTEBOOKS[name].cells if not tags_of(cell) & {"solution", "check"}]
    assert [cell.id for cell in cells if cell.source != "# Your solution."] == kept
    assert 3 <= len(cells) - len(kept) <= 5


@pytest.mark.slow
def test_a_handout_runs_to_its_end(tmp_path):
    """That no handout needs a name that it lacks is among the rules of tests/cell_rules.py."""
    notebook = nbformat.reads(handout("thesis/04_tracing_model"), 4)
    assert not [cell for cell in notebook.cells if "claims." in cell.source]
    run = run_notebook(without_outputs(notebook), folder=tmp_path, environment={STRICT: ""})
    assert "the team must find 67% of contacts" in nbformat.writes(run)


def test_the_core_route_has_all_that_its_chapters_need_and_has_it_first():
    core = list(core_route(ROOT))
    assert len(core) > 5
    for position, name in enumerate(core):
        needs = re.findall(r"\(/([\w/]+)\.ipynb", write_page(name, NOTEBOOKS[name]).needs)
        assert set(needs) <= set(core[:position]), name


def test_the_plan_gives_each_chapter_its_title_and_has_the_core_route_in_bold():
    routes = (ROOT / "book" / "routes.md").read_text("utf-8")
    rows = "\n".join(line for line in routes.splitlines() if line.startswith("|"))
    links = re.findall(r"(\**)\[(.+?)\]\(\.\./notebooks/(.+?)\.ipynb\)", rows)
    assert [name for bold, _, name in links if bold] == list(core_route(ROOT))
    for _, title, name in links:
        assert f"# {title}" in prose(name).splitlines()


@pytest.mark.parametrize("chapter", find_chapters(ROOT), ids=lambda chapter: chapter.name)
def test_a_chapter_that_needs_a_download_says_so_before_you_start(chapter):
    needs = write_page(chapter.name, NOTEBOOKS[chapter.name]).needs
    assert ("`epilib data download`" in needs) == bool(chapter.needs("reads_external"))


def test_each_term_of_the_glossary_ends_with_where_it_is_taught():
    _, *entries = (ROOT / "book" / "glossary.md").read_text("utf-8").split("\n## ")
    for entry in entries:
        (link,) = re.findall(r"\)\* See \[(.+)\]\((.+?)(?:#.+)?\)\.$", entry.strip())
        if link != ("the background", "background.md"):
            name = link[1].removeprefix("../notebooks/").removesuffix(".ipynb")
            assert re.search(rf"^# {link[0].split()[1]}\. ", prose(name), re.M), entry
