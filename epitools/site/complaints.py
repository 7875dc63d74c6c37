"""Put Sphinx's complaints in an author's terms: the chapter, the cell, and what to do."""

import json
import re
from collections.abc import Mapping
from pathlib import PurePath

from epitools.site.pages import LINES_PER_CELL

#: Words of a complaint, and its remedy.
_REMEDIES = {
    "running kernel": (
        "The pages are made after the chapters have run, so {eval} cannot work. "
        "Use glue(), or say() with an f-string."
    ),
    "mime type": "A static page cannot show this. Print it, or display it as HTML or an image.",
    "image file not readable": "Save the picture beside the notebook, and give its file's name.",
    "Unknown directive": "Check its spelling, or add its extension to book/_config.yml.",
    "Unknown interpreted text": "Check its spelling, or add its extension to book/_config.yml.",
    "reference target not found": "Link to a label, or to a file in book/ or notebooks/.",
}
#: How much of Sphinx's log to show if it stopped with no complaint of the usual form.
_LAST_LINES = 15


def complaints(log: str, source: PurePath, files: Mapping[str, bytes]) -> list[str]:
    """Pick the warnings and errors out of Sphinx's log. It read ``files`` from ``source``."""
    log = re.sub(r"\x1b\[[\d;]*m", "", log)  # the terminal's colours
    # Name each file as ``files`` does. On Windows one path may have both kinds of slash.
    folder = re.escape(f"{source.as_posix()}/").replace("/", r"[\\/]")
    log = re.sub(folder + r"([^:\n]*)", lambda path: path[1].replace("\\", "/"), log)
    lines = re.findall(r".*(?:WARNING|ERROR|CRITICAL)[^\r\n]*", log)
    return [_explained(line, files) for line in lines] or log.splitlines()[-_LAST_LINES:]


def _explained(line: str, files: Mapping[str, bytes]) -> str:
    """Name the cell in the place of Sphinx's line number, and add the remedy if we know one."""
    found = re.match(r"(.+?)\.ipynb(?:\.rst)?:(\d*):? (?:WARNING|ERROR|CRITICAL): (.*)", line)
    if found and f"{found[1]}.ipynb" in files:
        chapter, line_number, complaint = found.groups()
        origins = [
            c["metadata"].get("origin") for c in json.loads(files[f"{chapter}.ipynb"])["cells"]
        ]
        labels = {origin["number"]: f", {origin['label']}" for origin in origins if origin}
        cell = labels.get(int(line_number or 0) // LINES_PER_CELL, "")
        line = f"Chapter {chapter}{cell}: {complaint}"
    return " ".join([line, *(remedy for words, remedy in _REMEDIES.items() if words in line)])
