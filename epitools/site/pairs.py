"""Read and rewrite a chapter's two files, without losing an edit to either.

The .py and the .ipynb hold the same cells. When they differ, the times of the files cannot say
which was edited, since git and copying change them. So each refresh records a fingerprint of the
cells in the metadata of the .ipynb. The file that still has those cells is the one left behind.
"""

import shlex
from collections.abc import Callable
from pathlib import Path, PurePath, PureWindowsPath

import nbformat
from jupytext.combine import combine_inputs_with_outputs
from nbformat import NotebookNode

from epilib.core.errors import EpilibError
from epilib.core.files import write_whole
from epitools.site.notebooks import (
    JUPYTEXT,
    as_text,
    cells_fingerprint,
    code_fingerprint,
    from_text,
    name_cell,
    results_marks,
    tidy,
)

#: Files that were written within this many seconds were written together, as by a git checkout.
_SAME_MOMENT = 2


class Pair:
    """The two files of the chapter ``name``, as they are at the moment when this is made.

    Attributes
    ----------
    notebook : NotebookNode
        The chapter's latest cells, with whatever outputs the .ipynb has for them.
    ahead : Path or None
        The file that has an edit which the other lacks, or None if the two are in step.
    """

    def __init__(self, name: str, source: Path) -> None:
        self.name = name
        self.source = source
        self.stored = source.with_suffix(".ipynb")
        self._contents = self._read_files()
        script = self._parse(self.source, _read_script)
        stored = self._parse(self.stored, _read_notebook)
        self._last_refresh = stored.metadata.get("epilib", {}) if stored else {}
        self.ahead = self._edited_file(script, stored)

        if self.ahead == self.stored:
            script = from_text(as_text(stored))
        if self.ahead != self.source:
            self._refuse_changed_cells(stored, script)
        if stored:
            stored.metadata.update(script.metadata)
            stored.metadata.jupytext = dict(JUPYTEXT)
            # This adds what a .py cannot hold, such as the pictures pasted into a Markdown cell.
            script = combine_inputs_with_outputs(script, stored, "py:percent")
        self.notebook = tidy(script)

    def code_is_as_refreshed(self) -> bool:
        """Tell whether the chapter has the code that the last refresh executed."""
        return self._last_refresh.get("code") == code_fingerprint(self.notebook)

    def store(self, notebook: NotebookNode) -> None:
        """Write ``notebook`` to both files, unless either has changed since it was read."""
        record = {
            "cells": cells_fingerprint(notebook),
            "code": code_fingerprint(notebook),
            "results": results_marks(notebook),
        }
        metadata = {**notebook.metadata, "jupytext": JUPYTEXT, "epilib": record}
        stored_text = nbformat.writes(nbformat.from_dict({**notebook, "metadata": metadata})) + "\n"
        source_text = as_text(_read_notebook(stored_text))

        if self._read_files() != self._contents:
            raise EpilibError(
                f"Chapter {self.name} was edited during the refresh, so its files were left as "
                f"they are. Run `epilib refresh {self.name}` again."
            )
        self._replace(self.source, source_text.encode())
        self._replace(self.stored, stored_text.encode())

    def _replace(self, path: Path, content: bytes) -> None:
        """Write one file if it changes, and keep its earlier content among Jupyter's copies."""
        earlier = self._contents.get(path)
        if content == earlier:
            return
        if earlier is not None:
            write_whole(path.parent / ".ipynb_checkpoints" / f"before-refresh-{path.name}", earlier)
        write_whole(path, content)

    def _read_files(self) -> dict[Path, bytes]:
        """Return the content of each of the two files that exists."""
        return {path: path.read_bytes() for path in (self.source, self.stored) if path.exists()}

    def _parse(self, path: Path, read: Callable[[str], NotebookNode]) -> NotebookNode:
        """Return the notebook that one file holds, which is empty if there is no such file."""
        if path not in self._contents:
            return NotebookNode()
        try:
            return read(self._contents[path].decode("utf-8-sig"))
        except Exception as error:  # jupytext, YAML and nbformat each raise kinds of their own
            cause = str(error).partition("\n")[0]
            raise EpilibError(
                f"Chapter {self.name}: cannot read {path.name} ({cause}). Mend it, or move it "
                f"away and run `epilib refresh {self.name}` to write it from the other file."
            ) from None

    def _edited_file(self, script: NotebookNode, stored: NotebookNode) -> Path | None:
        """Return the file that was edited, or None if both have the same cells."""
        if not stored:
            return self.source
        if not script:
            return self.stored
        if as_text(stored).encode() == self._contents[self.source]:
            return None
        in_source, in_stored = cells_fingerprint(script), cells_fingerprint(stored)
        if in_source == in_stored:
            return None

        refreshed = self._last_refresh.get("cells")
        if in_stored == refreshed:
            edited, other = self.source, self.stored
        elif in_source == refreshed:
            edited, other = self.stored, self.source
        elif refreshed:
            raise self._undecided("both have changed since the last refresh")
        else:
            raise self._undecided("no refresh has recorded what they last held")

        # JupyterLab saves an edit to both files. If it is then undone in one of them, that file
        # looks untouched, and only its later time hints otherwise. Jupyter notes Python's version.
        saved_in_jupyter = "version" in stored.metadata.get("language_info", {})
        other_is_later = other.stat().st_mtime > edited.stat().st_mtime + _SAME_MOMENT
        if saved_in_jupyter and other_is_later:
            raise self._undecided(f"either {edited.name} has an edit or {other.name} undoes one")
        return edited

    def _undecided(self, reason: str) -> EpilibError:
        """Return the error that asks the author which file to keep."""
        source, stored = _quoted(self.source), _quoted(self.stored)
        return EpilibError(
            f"The two files of chapter {self.name} differ, and {reason}. Neither was touched.\n"
            f"  To compare them:    jupytext --diff {source} {stored}\n"
            f"Bring the edits that you want into one of them, and copy it over the other.\n"
            f"  To keep the .py:    jupytext --to ipynb --update {source}\n"
            f"  To keep the .ipynb: jupytext --to py:percent {stored}\n"
            f"Then run `epilib refresh {self.name}`."
        )

    def _refuse_changed_cells(self, stored: NotebookNode, script: NotebookNode) -> None:
        """Refuse a cell of the .ipynb that jupytext does not read back from a .py as it was.

        A line `# %%` would start a new cell, and a heading such as `# Why?` would lose its `#`.
        """
        for index, (cell, read_back) in enumerate(zip(stored.cells, script.cells, strict=False)):
            if cell.source.split() == read_back.source.split():
                continue
            lost = [line for line in cell.source.splitlines() if line not in read_back.source]
            if lost:
                remedy = f"Reword the line `{lost[0]}`, which looks like a magic or a new cell."
            else:
                remedy = "Close any triple quotes or ``` that it leaves open."
            where = f"{name_cell(stored, index)} of {self.stored.name}"
            raise EpilibError(f"Chapter {self.name}: a .py cannot hold {where}. {remedy}")


def _quoted(path: PurePath) -> str:
    """Write a path as one word of a command. Windows's cmd knows only double quotes."""
    return f'"{path}"' if isinstance(path, PureWindowsPath) else shlex.quote(str(path))


def _read_script(text: str) -> NotebookNode:
    """Read a .py, and refuse a cell whose `# %%` line jupytext could not make sense of."""
    notebook = from_text(text)
    for index, cell in enumerate(notebook.cells):
        if "incorrectly_encoded_metadata" in cell.metadata:
            raise ValueError(f'{name_cell(notebook, index)} needs options such as tags=["name"]')
    return notebook


def _read_notebook(text: str) -> NotebookNode:
    """Read an .ipynb, and refuse one that breaks the rules of the format."""
    faults: dict[str, Exception] = {}
    notebook = nbformat.reads(text, as_version=4, capture_validation_error=faults)
    if faults:
        raise faults["ValidationError"]
    return notebook
