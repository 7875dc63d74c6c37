"""The audit's table: which verdicts changed when the work was broken on purpose."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from epitools.site.pages import Page
from epitools.site.scorecard import CONTEXT, context, for_spreadsheets
from epitools.site.templates import render

STORED = Path("book", "audit.csv")


class Change(NamedTuple):
    """What a claim's ``verdict`` becomes under the break that ``under`` names, and why it should.

    ``becomes`` is empty if the broken chapter crashed before it gave a verdict.
    """

    chapter: str
    claim: str
    verdict: str
    becomes: str
    under: str
    why: str = ""

    @property
    def is_noticed(self) -> bool:
        """Whether the verdict moved as it must. One that was reproduced has to differ."""
        if self.verdict.startswith("reproduced"):
            return self.becomes == "differs"
        return self.becomes not in ("", self.verdict)


def published_csv(pages: Sequence[Page], changes: Iterable[Change]) -> bytes:
    """Write the site's audit.csv, which adds where each claim stands and what follows from it."""
    cells = {(page.name, claim.key): context(claim) for page in pages for claim in page.claims}
    rows = [[*change, *cells.get((change.chapter, change.claim), [])] for change in changes]
    return for_spreadsheets([[*Change._fields, *CONTEXT], *rows])


def read_changes(text: str) -> list[Change]:
    """Read the changes from the text of audit.csv."""
    return [Change(**row) for row in csv.DictReader(io.StringIO(text))]


def audit_table(pages: Sequence[Page], changes: Sequence[Change]) -> str:
    """Write HTML with a row for each independent claim, and the breaks that changed it."""
    of_claim = defaultdict(list)
    for change in changes:
        of_claim[change.chapter, change.claim, change.verdict].append(change)
    rows = [
        (claim, f"{page.name}.html#{claim.anchor}", of_claim[page.name, claim.key, claim.verdict])
        for page in pages
        for claim in page.claims
        if claim.evidence == "independent"
    ]
    return render("audit.html", rows=rows, breaks={change.under for change in changes})
