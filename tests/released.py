"""What the released commits offered, as git tells it.

``python -m tests.released`` writes their names to released_names.txt, which the tests can read
where the history is absent. After a release, add its commit to ``COMMITS`` and run that.
"""

import ast
import re
import subprocess
from collections import defaultdict
from pathlib import Path

COMMITS = ("873efbb", "feaa94a", "55873e6")
LIST = Path(__file__).with_name("released_names.txt")


def git(*arguments):
    """Return what git prints in this checkout."""
    return subprocess.check_output(["git", *arguments], cwd=LIST.parents[1], encoding="utf-8")


def files(commit, pattern):
    """Return the text of each file of a commit whose path matches a regular expression."""
    paths = git("ls-tree", "-r", "--name-only", commit).splitlines()
    return {path: git("show", f"{commit}:{path}") for path in paths if re.fullmatch(pattern, path)}


def names_used(code):
    """Yield the dotted names that a program imports, and those that it takes from an import."""
    nodes = list(ast.walk(ast.parse(code)))
    imported = {}
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            imported |= {each.asname or each.name: start + each.name for each in node.names}
    yield from imported.values()
    for node in nodes:
        if isinstance(node, ast.Attribute) and ast.unparse(node.value) in imported:
            yield f"{imported[ast.unparse(node.value)]}.{node.attr}"


def names_offered(commit):
    """Yield the dotted names that a release used in its chapters, documented or exported."""
    for chapter in files(commit, r"notebooks/.*\.py").values():
        yield from names_used(chapter)
    for page in files(commit, r"README\.md|book/.*\.md").values():
        yield from re.findall(r"^\.\. (?:auto|py:)\w+:: ([\w.]+)", page, re.MULTILINE)
        for line in re.findall(r"^(?:>>> )?(from epi\S+ import [\w, ]+)$", page, re.MULTILINE):
            yield from names_used(line)
    for path, code in files(commit, r"epi(lib|tools)/.*\.py").items():
        for exported in re.findall(r"^__all__ = (\[.*?\])", code, re.MULTILINE | re.DOTALL):
            yield from (f"{module_at(path)}.{name}" for name in ast.literal_eval(exported))


def module_at(path):
    """Return the name by which a file is imported."""
    return path.removesuffix(".py").removesuffix("/__init__").replace("/", ".")


def parsed(listing):
    """Read a list that has a line for each module: its own name, and then those that it holds."""
    return {module: set(names) for module, *names in map(str.split, listing.splitlines())}


def released_names():
    """Return the names that each module must keep, with those that a release itself listed."""
    names = defaultdict(set)
    for commit in COMMITS:
        for listing in files(commit, r"tests/released_names\.txt").values():
            for module, listed in parsed(listing).items():
                names[module] |= listed
        paths = git("ls-tree", "-r", "--name-only", commit, "epilib", "epitools").splitlines()
        modules = {module_at(path) for path in paths if path.endswith(".py")} | names.keys()
        for dotted in names_offered(commit):
            module, _, name = dotted.rpartition(".")
            if dotted in modules:
                names.setdefault(dotted, set())
            elif module in modules:
                names[module].add(name)
    return dict(names)


if __name__ == "__main__":
    lines = [" ".join([module, *sorted(names)]) for module, names in released_names().items()]
    LIST.write_text("\n".join(sorted(lines)) + "\n", encoding="utf-8")
