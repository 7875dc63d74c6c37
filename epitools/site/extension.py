"""A Sphinx extension, named in book/_config.yml, that makes any run of Jupyter Book whole.

The chapters are not in book/. When `jupyter-book build book` is typed, this assembles them from
their stored outputs in a folder under _build, and has Sphinx read that instead.
"""

import json
import re
import shutil
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.errors import ExtensionError
from sphinx.util.logging import getLogger

from epilib.core.errors import EpilibError
from epitools.site import addresses, guide, output
from epitools.site.sources import chapter_pages, source_files, write_files

#: Files that the theme ships and no page loads: source maps, spare fonts and translations.
_UNUSED = (".map", ".ttf", ".po", ".mo")
#: The theme's hint to fetch a font early, which browsers refuse on a file:// address.
_PRELOADED_FONT = re.compile(rb'<link rel="preload" as="font"[^>]*>')
#: HTML that loads something that is not in the site.
_LOADS = re.compile(
    r"""<\w[^<>]*\ssrc=(?!["']?(data:|[./]*_static/))  # a picture, a frame or a script
    | (<link\s[^<>]*href=|url\(|@import\s)["']?(https?:)?//  # a style or a font
    | <script((?!</script>).)*?https?://(?!www\.w3\.org)  # a script that fetches another
    | <script[^<>]*jupyter\.widget  # a widget, which needs a script from elsewhere
    """,
    re.VERBOSE | re.DOTALL | re.IGNORECASE,
)


def setup(app: Any) -> dict[str, Any]:
    """Connect the extension to Sphinx, which calls this first."""
    if not (Path(app.srcdir) / "_generated").is_dir():
        _assemble(app)
    out = Path(app.outdir)
    before = {name: (out / name).stat().st_ctime_ns for name in output.files_in(out)}
    ours = output.written(out)

    def finish(app: Any, error: Exception | None) -> None:
        """Polish the files that this run wrote, and list them, apart from any of the user's."""
        if app.builder.format == "html":
            now = output.files_in(out)
            names = {n for n in now if n in ours or (out / n).stat().st_ctime_ns != before.get(n)}
            output.write_stamp(out, "", _polished(out, names))

    app.connect("config-inited", _add_buttons)
    app.connect("doctree-read", _locate_images, priority=100)
    app.connect("doctree-read", _refuse_outside_files)
    app.connect("doctree-read", guide.index_names)
    app.connect("html-page-context", _point_to_source, priority=100)
    app.connect("html-page-context", _notice_maths, priority=100)
    app.connect("html-page-context", guide.add_terms_to_search)
    app.connect("build-finished", finish, priority=900)
    return {"parallel_read_safe": True}


def _assemble(app: Any) -> None:
    """Write the book's pages and its chapters into one folder, and point Sphinx to it."""
    root, folder = Path(app.srcdir).parent, Path(app.doctreedir).parent / ".epilib-source"
    try:
        files = source_files(root, chapter_pages(root, None))
    except EpilibError as error:
        raise ExtensionError(str(error)) from None
    shutil.rmtree(folder, ignore_errors=True)
    write_files(files, folder)
    app.srcdir = app.confdir = type(app.srcdir)(folder)


def _add_buttons(app: Any, config: Any) -> None:
    """Show the theme's buttons for the source, an edit and Binder, if the repository is known."""
    known = addresses.Addresses(*json.loads(Path(app.srcdir, addresses.FILE).read_bytes()))
    if known.repository:
        config.html_theme_options.update(
            repository_url=known.repository,
            repository_branch=known.branch,
            repository_provider="github",
            path_to_docs="notebooks",  # for Binder, which the theme offers on chapters alone
            use_source_button=True,
            use_edit_page_button=True,
            launch_buttons={
                "binderhub_url": "https://mybinder.org",
                "notebook_interface": "jupyterlab",
            },
        )


def _point_to_source(
    app: Any, page: str, template: str, context: dict[str, Any], tree: Any
) -> None:
    """Have the buttons lead to the file that an author edits: for a chapter, that is its .py."""
    if Path(app.srcdir, "_generated", "notebooks", f"{page}.ipynb").exists():
        context.update(doc_path="notebooks", page_source_suffix=".py")
    else:
        context.update(doc_path="book")


def _locate_images(app: Any, tree: nodes.document) -> None:
    """Give an image in a paragraph that paragraph's line, so that a complaint can name its cell."""
    for image in tree.findall(nodes.image):
        image.line = image.line or image.parent.line


def _refuse_outside_files(app: Any, tree: nodes.document) -> None:
    """Complain of whatever would make a reader's browser fetch something from outside the site."""
    images = [node for node in tree.findall(nodes.image) if re.match(r"(\w+:)?//", node["uri"])]
    markup = [node for node in tree.findall(nodes.raw) if _LOADS.search(node.astext())]
    for node in [*images, *markup]:
        getLogger(__name__).warning(
            "This needs a file or a script that is not in the site. Use a picture saved beside "
            "the notebook, a file in book/_static, or a plain link. For sliders, use "
            "epilib.chapter.live.",
            location=node,
        )


def _notice_maths(app: Any, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Sphinx loads MathJax only where it saw a formula, and it does not look into the claims."""
    if 'class="math' in context.get("body", ""):
        app.env.get_domain("math").data["has_equations"][page] = True


def _polished(out: Path, names: set[str]) -> set[str]:
    """Mend the theme's markup and drop its unused files. Returns the names that remain."""
    unused = {name for name in names if name.startswith("_static/") and name.endswith(_UNUSED)}
    for name in unused:
        (out / name).unlink()
    for page in (out / name for name in names if name.endswith(".html")):
        page.write_bytes(_PRELOADED_FONT.sub(b"", page.read_bytes()))
    return names - unused
