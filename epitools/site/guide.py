"""Help a reader to find the way: along the core route, to a term, and to a name in the API."""

import re
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes

from epitools.site.templates import render


def core_route(root: Path) -> dict[str, str]:
    """Return the name and the title of each lesson of the core route, as routes.md lists them."""
    routes = root / "book" / "routes.md"
    text = routes.read_text("utf-8") if routes.exists() else ""
    section = text.partition("## The core route")[2].partition("\n## ")[0]
    rows = re.findall(r"^\| \[(.+?)\]\(\.\./notebooks/(.+?)\.ipynb\)", section, re.MULTILINE)
    return {name: title for title, name in rows}


def signposts(root: Path) -> dict[str, str]:
    """Write, for each lesson of the core route, the Markdown that says where the route goes on."""
    lessons = list(core_route(root).items())
    return {
        name: render("signpost.md", step=step, steps=len(lessons), ahead=lessons[step:])
        for step, (name, _) in enumerate(lessons, start=1)
    }


def add_terms_to_search(app: Any, page: str, *_: Any) -> None:
    """Give the page of search results each term's definition, and the place that teaches it."""
    if page != "search" or "glossary" not in app.env.found_docs:
        return
    terms = []
    for entry in app.env.get_and_resolve_doctree("glossary", app.builder).findall(nodes.section):
        heading, paragraph = entry[:2]
        if link := paragraph.next_node(nodes.reference):
            title = app.env.titles[link["refuri"].partition(".html")[0]].astext()
            meaning = paragraph.astext().rpartition(" See ")[0]
            terms.append([heading.astext(), meaning, title, link["refuri"]])
    app.add_js_file(None, body=render("search.js", terms=terms))


def index_names(app: Any, tree: nodes.document) -> None:
    """Fill a page's section "Index of names" with a link to everything that the page documents."""
    if section := tree.ids.get("index-of-names"):
        anchors = [entry["ids"][0] for entry in tree.findall(addnodes.desc_signature)]
        names = {re.sub(r"^([a-z_]+\.)+", "", anchor): anchor for anchor in anchors}  # no module
        section += (index := nodes.bullet_list())
        for name in sorted(names, key=str.lower):
            link = nodes.reference(text=name, refid=names[name])
            index += nodes.list_item("", nodes.paragraph("", "", link))
