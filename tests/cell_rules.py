"""The rules for a chapter's cells, which book/manual/writing.md explains.

`python -m tests.cell_rules NAME` lists what the chapters with that in their names break.
"""

import ast
import builtins
import re
import symtable
import sys
from collections import Counter
from dataclasses import dataclass

from epilib.core.files import ROOT
from epitools.site.cells import tags_of
from epitools.site.chapters import find_chapters
from epitools.site.notebooks import from_text

KINDS = {"parameters", "imports", "picture", "sentence", "check"}
WIDTH = 88
#: The methods that declare, solve, run or fit a model, and those that draw random numbers.
MODELLING = re.compile(
    r"simulate.*|fit|polyfit|r0|endemic|disease_free|stability|jacobian|subs|solve|eig.*|roots"
    r"|forecast|predict|profile|interval|band|sensitivity|default_rng|exp|log|sqrt"
)
#: What a picture may call, among the things that a chapter imports.
DRAWING = ("epilib.chapter", "epilib.drawing", "matplotlib", "numpy", "pandas", "itertools")
#: What has no place in the lesson, which must run without its pictures, sentences and checks.
PRESENTING = {"claims", "say", "finding", "show", "subplots"}
#: A parameter's comment ends with its range, as in "(0.1 to 2)" or '("en" or "pt")'.
RANGE = re.compile(r"^(\w+) = .*  # .*\((.+?) (?:to|or) (.+)\)$", re.MULTILINE)


@dataclass
class Cell:
    """A cell of code. ``kind`` is one of KINDS, or "lesson"."""

    source: str
    kind: str
    is_solution: bool
    follows_words: bool

    def __post_init__(self):
        self.tree = ast.parse(self.source)
        self.nodes = list(ast.walk(self.tree))
        self.reads, self.binds = set(), set()
        for statement in self.tree.body:
            reads, binds = names_in(statement)
            self.reads |= reads - self.binds
            self.binds |= binds


class AsGenerators(ast.NodeTransformer):
    """Turns comprehensions into generators, whose variables symtable keeps apart in any Python."""

    def visit(self, node):
        node = self.generic_visit(node)
        if isinstance(node, ast.DictComp):
            return ast.GeneratorExp(ast.Tuple([node.key, node.value]), node.generators)
        if isinstance(node, ast.ListComp | ast.SetComp):
            return ast.GeneratorExp(node.elt, node.generators)
        return node


def names_in(statement):
    """Return the global names that a statement needs from before it, and those that it sets."""
    code = ast.unparse(AsGenerators().visit(ast.parse(ast.unparse(statement))))
    table = symtable.symtable(code, "cell", "exec")
    binds = {s.get_name() for s in table.get_symbols() if s.is_assigned() or s.is_imported()}
    reads, scopes = set(), [table]
    for scope in scopes:
        reads |= {s.get_name() for s in scope.get_symbols() if s.is_global() and s.is_referenced()}
        scopes += scope.get_children()
    if isinstance(statement, ast.AugAssign):
        return reads | binds, binds
    return (reads if isinstance(statement, ast.Assign) else reads - binds), binds


def code_cells(notebook):
    cells, follows_words = [], False
    for cell in notebook.cells:
        tags = tags_of(cell)
        if cell.cell_type == "code":
            (kind,) = tags & KINDS or {"lesson"}
            cells.append(Cell(cell.source, kind, "solution" in tags, follows_words))
        follows_words = cell.cell_type == "markdown" or "sentence" in tags
    return cells


def ranges(source):
    """Return the two ends of each parameter's range, as they are written in its comment."""
    return {name: (low, high) for name, low, high in RANGE.findall(source)}


def faults(notebook):
    """List what a chapter does against the rules."""
    cells = code_cells(notebook)
    found = [
        f"The tag {tag} hides code of no stated kind."
        for cell in notebook.cells
        for tag in tags_of(cell) - KINDS - {"solution"}
    ]
    for position, cell in enumerate(cells):
        opening = " ".join(cell.source.split())[:60]
        for rule in (width, contents, shared_names, hidden_modelling, computed_sentences):
            found += [f"{cell.kind} `{opening}`: {f}" for f in rule(cell, cells, position)]
    return found


def width(cell, cells, position):
    if any(len(line) > WIDTH for line in cell.source.splitlines()):
        yield f"a line has more than {WIDTH} columns"


def contents(cell, cells, position):
    """Each kind of cell holds what its tag says."""
    statements = [ast.unparse(statement) for statement in cell.tree.body]
    if cell.kind == "imports":
        if not all(re.match(r"import |from |claims = Ledger\(", text) for text in statements):
            yield "it holds more than imports and the ledger"
    elif cell.kind == "check":
        if not all(re.match(r"with claims.checking\(\):|claims.close", s) for s in statements):
            yield "all of it must stand under `with claims.checking():`"
        if cell.reads & {"say", "finding", "show", "table", "equations"}:
            yield "a check shows only its claims, since the handout leaves it out"
    elif cell.kind == "lesson":
        if misplaced := cell.reads & PRESENTING:
            yield f"{sorted(misplaced)} belong in a picture, a sentence or a check"
        if not cell.follows_words and not cell.is_solution:
            yield "no sentence comes before it"
    elif "claims" in cell.reads:
        yield "claims belong in a check"
    if cell.kind == "sentence" and cell.binds:
        yield f"its code is not on the page, so it may not set {sorted(cell.binds)}"


def shared_names(cell, cells, position):
    """Any cell can be run again, and the lesson needs nothing that is folded."""
    setters = Counter(name for other in cells for name in other.binds)
    for name in sorted(cell.reads - set(dir(builtins))):
        origins = [other for other in cells[:position] if name in other.binds]
        if not origins:
            yield f"no earlier cell sets {name}"
        elif setters[name] > 1:
            yield f"it reads {name}, which {setters[name]} cells set"
        elif origins[0].kind == "picture" or origins[0].kind == "check" != cell.kind:
            yield f"it reads {name}, which a {origins[0].kind} sets"
        elif origins[0].is_solution and not cell.is_solution:
            yield f"it reads {name}, which a solution sets"


def hidden_modelling(cell, cells, position):
    """A picture or a sentence presents results, and computes none."""
    if cell.kind not in ("picture", "sentence"):
        return
    drawing = set(cell.binds) | set(dir(builtins))
    for node in (node for other in cells for node in other.nodes):
        if isinstance(node, ast.ImportFrom) and node.module.startswith(DRAWING):
            drawing |= {alias.asname or alias.name for alias in node.names}
    for call in (node.func for node in cell.nodes if isinstance(node, ast.Call)):
        text = ast.unparse(call)
        if isinstance(call, ast.Name):
            is_modelling = text not in drawing
        else:
            is_modelling = MODELLING.fullmatch(text.rpartition(".")[2]) or text.startswith("sp.")
        if is_modelling:
            yield f"it calls {text}, which belongs in the lesson"
    for value in (node for node in cell.nodes if isinstance(node, ast.FormattedValue)):
        if sum(isinstance(node, ast.BinOp) for node in ast.walk(value)) > 1:
            yield f"the formula {ast.unparse(value.value)} belongs in the lesson"


def computed_sentences(cell, cells, position):
    """Only a sentence with a computed value comes from code, unless a computation chose it."""
    for statement in cell.tree.body:
        match statement:
            case ast.Expr(ast.Call(ast.Name("say"), [ast.Constant() | ast.JoinedStr() as words])):
                parts = getattr(words, "values", [words])
                text = "".join(p.value if isinstance(p, ast.Constant) else "§" for p in parts)
                for sentence in re.split(r"(?<=[.?!])\s+(?=[A-Z$§(*])", text.strip()):
                    if "§" not in sentence:
                        yield f'"{sentence[:40]}" holds no computed value, so it is Markdown'


def parameter_faults(notebook):
    """List the parameters that have no range, or that lie outside it."""
    (cell,) = [cell for cell in code_cells(notebook) if cell.kind == "parameters"]
    values, ends = {}, ranges(cell.source)
    exec(cell.source, {}, values)
    found = [] if ends else ["No parameter has a range."]
    for name, value in values.items():
        if isinstance(value, int | float) and name not in ends:
            found.append(f"The comment on {name} does not end with a range, such as (1 to 5).")
        elif isinstance(value, int | float):
            low, high = map(ast.literal_eval, ends[name])
            if not min(low, high) <= value <= max(low, high):
                found.append(f"{name} lies outside its range.")
    return found


if __name__ == "__main__":
    for chapter in find_chapters(ROOT, sys.argv[1:]):
        notebook = from_text(chapter.source.read_text("utf-8"))
        for fault in faults(notebook) + parameter_faults(notebook):
            print(f"{chapter.name}: {fault}")
