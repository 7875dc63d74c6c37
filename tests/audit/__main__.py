"""Make each break in a temporary copy, and see whether the claims that it names change verdict.

Give parts of breaks' names, as arguments, to try only those.
"""

import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from epilib.chapter.experiment import STRICT
from epilib.core.files import ROOT, write_whole
from epilib.papers.datasets import REFRESHING, registry
from epitools.site.audit import STORED, Change
from epitools.site.execution import AT_ONCE
from epitools.site.sources import chapter_pages
from tests.audit.breaks import Break, read_breaks
from tests.audit.table import changes_csv, independent_verdicts, unproven

FRESH = ROOT / "book" / "_build" / "audit.csv"


def rerun(fault: Break, chapter: str) -> dict[str, dict[str, str]]:
    """Run a chapter in a broken copy. Return the verdict, and what was found, for each claim.

    If the chapter crashes, its error is printed, and no claim has a verdict.
    """
    data = next(iter(registry().values())).path.parent.resolve()
    with tempfile.TemporaryDirectory() as folder:
        fault.make_in(Path(folder))
        settings = {"PYTHONPATH": folder, "EPILIB_DATA": str(data), REFRESHING: "1", STRICT: "1"}
        threads = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        run = subprocess.run(
            [sys.executable, "-m", "tests.audit.rerun", chapter, *fault.claims[chapter]],
            cwd=folder,
            env=os.environ | settings | threads,
            capture_output=True,
            text=True,
        )
    if run.returncode != 0:
        print(f"{fault.name}: {chapter} crashed.\n{run.stderr[-1000:]}", flush=True)
        return {}
    return json.loads(run.stdout)


def try_breaks(faults: list[Break], stored: dict[tuple[str, str], str]) -> list[Change]:
    """Return what each claim becomes under each break that names it, and print it on the way."""
    changes = []
    with ThreadPoolExecutor(AT_ONCE) as pool:
        runs = []
        for fault in faults:
            for chapter in fault.claims:
                runs.append((fault, chapter, pool.submit(rerun, fault, chapter)))
        for fault, chapter, run in runs:
            judged = run.result()
            print(f"{fault.name}, in {chapter}")
            for key in fault.claims[chapter]:
                claim = judged.get(key, {"verdict": "", "found": "no verdict"})
                before, after = stored[chapter, key], claim["verdict"]
                changes.append(Change(chapter, key, before, after, fault.name, fault.why))
                print(f"    {key}: {before} -> {after} ({claim['found'][:120]})", flush=True)
    return changes


def nothing_broken(stored: dict[tuple[str, str], str]) -> Break:
    """Return the audit's control: a break without edits, under which no verdict may change."""
    claims: dict[str, list[str]] = {}
    for chapter, key in stored:
        claims.setdefault(chapter, []).append(key)
    return Break("Nothing broken", "", claims, [])


def listed(changes: list[Change]) -> str:
    """Name each change's claim and break, one to a line."""
    return "".join(f"\n    {change.chapter} {change.claim}: {change.under}" for change in changes)


def main(words: list[str]) -> str | None:
    """Run the audit, or only the breaks with one of these words. Return why it failed, if so."""
    absent = [entry.file for entry in registry().values() if not entry.is_present()]
    if absent:
        return f"The audit needs {', '.join(absent)}. Run `epilib data download`."
    pages = chapter_pages(ROOT, None)
    stored = independent_verdicts(pages)
    faults = read_breaks()
    if words:
        faults = [fault for fault in faults if any(word in fault.name for word in words)]
        if not faults:
            return "No break has any of those words in its name."
    else:
        control = try_breaks([nothing_broken(stored)], stored)
        unsteady = [change for change in control if change.becomes != change.verdict]
        if unsteady:
            return f"These claims do not give their stored verdicts:{listed(unsteady)}"

    changes = try_breaks(faults, stored)
    unnoticed = [change for change in changes if not change.is_noticed]
    if unnoticed:
        return f"These claims did not change as their breaks require:{listed(unnoticed)}"
    if words:
        return None
    write_whole(FRESH, changes_csv(changes))
    without_a_break = unproven(pages, changes)
    if without_a_break:
        return f"No break names these independent claims: {', '.join(without_a_break)}."
    if not (ROOT / STORED).exists() or (ROOT / STORED).read_bytes() != FRESH.read_bytes():
        return f"Every break was noticed, but {STORED} is outdated. Copy {FRESH} there."
    print("Every independent claim changes under its breaks, as the stored table says.")
    return None


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
