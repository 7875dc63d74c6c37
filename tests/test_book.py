"""What must hold of the committed chapters and of the project's own files."""

import re
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement

from epilib.files import ROOT
from epilib.site.chapters import find_chapters
from epilib.site.pages import write_page

CHAPTERS = find_chapters(ROOT)


@pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda chapter: chapter.name)
def test_each_pair_is_in_step_and_fully_checked(chapter):
    page = write_page(chapter.name, chapter.read_stored())
    assert page.title
    assert not re.search("nbval[-_](skip|ignore)", chapter.source.read_text("utf-8"), re.I)


def test_every_notebook_has_a_source():
    assert set((ROOT / "notebooks").glob("*/*.ipynb")) == {c.stored for c in CHAPTERS}


def test_the_lock_satisfies_the_project_and_conda_uses_it():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lock = (ROOT / "requirements.lock").read_text()
    pins = [Requirement(line) for line in lock.splitlines()]
    for group in (project["dependencies"], *project["optional-dependencies"].values()):
        for wanted in map(Requirement, group):
            versions = [str(pin.specifier)[2:] for pin in pins if pin.name == wanted.name]
            assert versions, wanted
            assert all(version in wanted.specifier for version in versions), wanted
    assert "://" not in lock
    conda = yaml.safe_load((ROOT / "environment.yml").read_text())
    assert "--requirement requirements.lock" in conda["dependencies"][-1]["pip"]
