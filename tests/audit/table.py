"""Write the audit's table, and find the claims that it leaves unproven."""

import csv
import io
from collections.abc import Iterable, Sequence

from epitools.site.audit import Change
from epitools.site.pages import Page


def changes_csv(changes: Iterable[Change]) -> str:
    """Write the changes as the text of audit.csv."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([Change._fields, *sorted(changes)])
    return text.getvalue()


def independent_verdicts(pages: Sequence[Page]) -> dict[tuple[str, str], str]:
    """Return the verdict of each claim that is marked independent, by its chapter and key."""
    return {
        (page.name, claim.key): claim.verdict
        for page in pages
        for claim in page.claims
        if claim.evidence == "independent"
    }


def unproven(pages: Sequence[Page], changes: Iterable[Change]) -> list[str]:
    """List the claims that are marked independent, and that noticed no break."""
    noticed = {(c.chapter, c.claim, c.verdict) for c in changes if c.is_noticed}
    return [
        f"{chapter} {key}"
        for (chapter, key), verdict in independent_verdicts(pages).items()
        if (chapter, key, verdict) not in noticed
    ]
