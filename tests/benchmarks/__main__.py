"""Print every measurement as a row of the manual's tables. Name groups to run only those."""

import os
import sys
from importlib import import_module

GROUPS = (
    "advice",
    "late",
    "solvers",
    "chance",
    "inference",
    "files",
    "places",
    "coverage",
    "book",
    "sliders",
)


def main(groups):
    """Run the groups, and return a message if any row failed."""
    if unknown := set(groups) - set(GROUPS):
        return f"There is no group {min(unknown)!r}. The groups are {', '.join(GROUPS)}."
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    failures, columns = [], ""
    for group in groups:
        for row in import_module(f"tests.benchmarks.{group}").measure():
            if row.columns != columns:
                columns = row.columns
                print(f"\n| {columns} |\n|" + " --- |" * len(columns.split(" | ")))
            print(f"| {row.name} | {row.result} |", flush=True)
            if row.failure:
                failures.append(f"Failed: {row.name}: {row.failure}.")
    return "\n".join(failures) or None


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or GROUPS))
