"""The built site in a real browser, from a file:// address and with no network."""

import csv
import doctest
import re
import shutil
from functools import cache
from itertools import pairwise
from pathlib import Path
from urllib.parse import unquote, urljoin, urlsplit
from urllib.request import url2pathname

import numpy as np
import pytest
import yaml
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from epilib import Steps, Triangular, fuzzy_band
from epilib.core.files import ROOT
from epilib.papers import SEIQR, SEIQR_FIXED, SEIQR_START, SEIR_FRACTIONS, TRACING, TRACING_MPOX
from epilib.papers.datasets import published
from epitools.site.chapters import find_chapters
from epitools.site.guide import core_route

SITE = ROOT / "book" / "_build" / "html"
SUCCESSORS = yaml.safe_load((ROOT / "book" / "_redirects.yml").read_text())
MOVED = {old: new for old, new in SUCCESSORS.items() if old not in new}
FILES = [p.relative_to(SITE).as_posix() for p in SITE.rglob("*.html") if "_static" not in p.parts]
PAGES = sorted(name for name in FILES if name.removesuffix(".html") not in MOVED)
CHROMIUM = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
LIVE = [
    "seiqr/05_published_fits",
    "thesis/12_how_much_is_enough",
    "fractional/03_orders",
    "fuzzy/02_bands",
    "seiqr/04_calibrating_by_hand",
]
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not PAGES, reason="the site is not built: run `make book` first"),
    pytest.mark.skipif(not CHROMIUM, reason="chromium is not on the PATH"),
]

#: A formula that was not typeset, or has an error.
UNSET = ".math:not(:has(mjx-container)), [data-mjx-error], mjx-container [fill=red]"
#: Text that should have become a formula or markup, outside code.
LEFT_OVER = r"""() => {
  const copy = document.querySelector("main").cloneNode(true);
  copy.querySelectorAll("pre, code, script, mjx-container").forEach((node) => node.remove());
  return copy.textContent.match(/.{0,30}(\$|\\[a-zA-Z(\[]|\{(doc|cite[:a-z]*)\}).{0,30}/g);
}"""


#: The first line of each listing in view that is too wide for the column.
WRAPPED = """() => [...document.querySelectorAll("article .cell_input pre")]
  .filter((pre) => !pre.closest("details"))
  .filter((pre) => { pre.style.whiteSpace = "pre"; return pre.scrollWidth > pre.clientWidth; })
  .map((pre) => pre.textContent.split("\\n")[0])"""

#: What a phone cuts off without a sign, or with equations side by side, and what it shrinks.
CRAMPED = """async () => {
  for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
  const all = (selector) => [...document.querySelectorAll(`article ${selector}`)];
  const cuts = (node) =>
    node.scrollWidth > node.clientWidth + 1 && getComputedStyle(node).overflowX != "visible";
  const cutter = (node) =>
    node.tagName == "ARTICLE" ? null : cuts(node) ? node : cutter(node.parentElement);
  const unsigned = all(":is(.math, table)").filter((node) =>
    cutter(node) && !/Scroll/.test(getComputedStyle(cutter(node), "::before").content));
  const abreast = [...window.MathJax?.startup?.document.math ?? []].filter((formula) =>
    formula.math.includes("qquad") && cutter(formula.typesetRoot.parentElement));
  const shrunk = all("mjx-container > svg").filter((svg) =>
    svg.checkVisibility() && svg.getBoundingClientRect().width < svg.width.baseVal.value - 1);
  return [...unsigned, ...shrunk].map((node) => node.parentElement.textContent.slice(0, 80))
    .concat(abreast.map((formula) => formula.math));
}"""

#: Axe would spend minutes on the strokes of formulas, on tokens of code, and on the contrast of
#: like paragraphs. So the strokes go, and contrast is measured once for each nesting of styles.
AXE = """async () => {
  const all = (selector) => document.querySelectorAll(selector), seen = new Set();
  all("mjx-container svg > *").forEach((node) => node.remove());
  all("mjx-assistive-mml").forEach((node) => node.textContent += "");
  const styles = (node) => !node.closest("article") ? "" : styles(node.parentElement) +
    [node.tagName, node.className, node.style?.cssText, node.rowIndex % 2];
  // Choose first and change afterwards, or the page is styled again for each node.
  const samples = [...all("article *")].filter((node) =>
    [...node.childNodes].some((c) => c.nodeType == 3 && /\\w/.test(c.data)) &&
    !seen.has(styles(node)) && node.checkVisibility() && seen.add(styles(node)));
  samples.forEach((node) => node.dataset.sample = "");
  all(".highlight pre span:not([data-sample])").forEach((n) => n.replaceWith(n.textContent));
  document.body.normalize();
  axe.configure({rules: [{id: "color-contrast", selector: "[data-sample]"}]});
  return (await axe.run("article", {resultTypes: ["violations"], preload: false})).violations;
}"""
#: No page lives long enough to repay an optimising compiler, or an imitation of a graphics card.
FRUGAL = [
    "--disable-gpu",
    "--disable-software-rasterizer",
    "--js-flags=--max-opt=1 --single-threaded-gc --min-semi-space-size=64",
]
PHONE = {"width": 390, "height": 800}
CHAPTERS = [chapter.name for chapter in find_chapters(ROOT)]


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM, args=FRUGAL)


@pytest.fixture(scope="module")
def tab(browser):
    """A phone's tab with the given options, and its faults. A new one is slow, so it is kept."""

    @cache
    def with_options(**options):
        page, faults = browser.new_page(offline=True, **options), []
        inside = (SITE.as_uri(), "data:")
        page.on("request", lambda r: None if r.url.startswith(inside) else faults.append(r.url))
        page.on("requestfailed", lambda request: faults.append(request.url))
        page.on(
            "console",
            lambda message: faults.append(message.text) if message.type == "error" else None,
        )
        page.on("pageerror", lambda error: faults.append(error))
        return page, faults

    return with_options


@pytest.fixture
def visit(tab):
    """Open a page on a phone's screen. Any error, or request outside the site, fails the test."""
    logs = []

    def open_page(name, **options):
        page, faults = tab(**options)
        page.goto("about:blank")
        faults.clear()
        logs.append(faults)
        page.set_viewport_size(PHONE)
        page.goto(f"{SITE.as_uri()}/{name}")
        return page

    yield open_page
    assert not any(logs), logs


@cache
def anchors(path):
    return set(re.findall(r'<\w[^<>]*\sid="([^"]*)"', path.read_text("utf-8")))


def resolves(address):
    parts = urlsplit(address)
    path = Path(url2pathname(parts.path))
    return path.is_file() and (not parts.fragment or unquote(parts.fragment) in anchors(path))


def count(page, selector):
    """Unlike a locator, this loads none of Playwright's scripts into the page."""
    return page.evaluate("(selector) => document.querySelectorAll(selector).length", selector)


def serious_findings(page):
    page.evaluate(Axe().axe_script)
    return [
        (v["id"], v["nodes"][0]["html"][:200], v["nodes"][0]["failureSummary"])
        for v in page.evaluate(AXE)
        if v["impact"] in ("serious", "critical")
    ]


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_whole_on_a_phone(visit, name):
    page = visit(name)
    page.evaluate("window.MathJax?.startup?.promise.then(() => true)")
    page.evaluate("document.querySelectorAll('details').forEach((fold) => fold.open = true)")
    assert count(page, UNSET) == 0
    assert count(page, ".caption-number") == 0  # it would be taken for a paper's number
    assert page.evaluate(LEFT_OVER) is None
    assert (
        page.evaluate("[...document.images].filter((i) => !i.naturalWidth).map((i) => i.src)") == []
    )
    links = page.evaluate("[...new Set([...document.links].map((link) => link.href))]")
    assert [link for link in links if link.startswith("file:") and not resolves(link)] == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    if count(page, "article"):
        assert page.evaluate(CRAMPED) == []
        assert serious_findings(page) == []
    if name[:-5] in CHAPTERS:
        page.set_viewport_size({"width": 1280, "height": 800})
        assert page.evaluate(WRAPPED) == []


@pytest.mark.parametrize("name", ["index", "errata", LIVE[0]])
def test_the_dark_theme_is_legible(visit, name):
    page = visit(f"{name}.html", color_scheme="dark")
    assert page.locator("html").get_attribute("data-theme") == "dark"
    assert serious_findings(page) == []


def test_the_sampling_still_finds_pale_text(visit):
    page = visit("glossary.html")
    page.locator("article section p").last.evaluate("(text) => text.style.color = '#ccc'")
    assert [finding[0] for finding in serious_findings(page)] == ["color-contrast"]


def test_search_finds_a_term(visit):
    expect(visit("search.html?q=Matignon").locator("#search-results")).to_contain_text(
        "Does memory move the threshold"
    )


@pytest.mark.parametrize(
    ("query", "place", "excerpt"),
    [
        ("serial interval", "thesis/06_estimating_rt.html#who-caused", "The time from symptoms"),
        ("Serial Intervals", "thesis/06_estimating_rt.html#who-caused", "The time from symptoms"),
        ("R0", "primers/a_first_model.html#a-loop", "when everyone is susceptible: R0."),
        ("R_t", "thesis/06_estimating_rt.html", "conditions of the moment"),
        ("next generation", "thesis/03_seir.html#the-second-road", "one generation"),
        ("verossimilhanca", "primers/c_fitting.html#likelihood", "The chance of the observed"),
        ("chance of growth", "together/01c_trend_filter.html", "will have more cases"),
    ],
)
def test_search_puts_first_the_place_that_teaches_a_term(visit, query, place, excerpt):
    first = visit(f"search.html?q={query}").locator("#search-results li").first
    assert first.locator("a").get_attribute("href").startswith(place)
    expect(first).to_contain_text(excerpt)


def test_search_agrees_with_the_glossary(visit):
    page = visit("glossary.html")
    entries = page.evaluate("""[...document.querySelectorAll("#glossary section")].map((entry) =>
      [entry.firstElementChild.textContent.slice(0, -1), entry.querySelector("p a").href])""")
    assert len(entries) > 100
    for term, place in entries[::10]:
        page.goto(f"{SITE.as_uri()}/search.html?q={term}")
        assert page.evaluate("document.querySelector('#search-results a').href") == place, term


def test_each_lesson_of_the_core_route_ends_with_the_next():
    route = list(core_route(ROOT))
    feet = {name: (SITE / f"{name}.html").read_text("utf-8") for name in CHAPTERS}
    feet = {name: text.partition("signpost")[2] for name, text in feet.items()}
    assert {name for name in feet if feet[name]} == set(route)
    for name, following in pairwise([*route, "routes"]):
        link = re.search('href="(.*?)"', feet[name])[1]
        assert urljoin(f"/{name}", link) == f"/{following}.html"


def leave_and_come_back(page):
    page.goto(f"{SITE.as_uri()}/index.html")
    page.go_back()


def test_the_scorecard_keeps_its_filter_in_its_address(visit):
    page = visit("scorecard.html?verdict=no-such-verdict")
    expect(page.locator("[name=verdict] :checked")).to_have_text("All")
    page.select_option("[name=paper]", "fuzzy")
    page.select_option("[name=verdict]", "differs")
    assert page.url.endswith("scorecard.html?paper=fuzzy&verdict=differs")
    shown = page.locator(".claim:visible").count()
    assert 0 < shown == count(page, "[data-paper=fuzzy][data-verdict=differs]")
    leave_and_come_back(page)
    expect(page.locator("[name=paper]")).to_have_value("fuzzy")
    expect(page.locator(".claim:visible")).to_have_count(shown)
    page = visit("scorecard.html?paper=fuzzy&verdict=differs")
    expect(page.locator(".claim:visible")).to_have_count(shown)


def copied(page):
    """Press each Copy button of a page, and return each listing with what was copied from it."""
    page.wait_for_selector(".copybtn", state="attached")
    return page.evaluate("""() => [...document.querySelectorAll(".copybtn")].map((button) => {
      let text;
      document.execCommand = () => ((text = document.querySelector("body > textarea").value), true);
      button.click();
      return [button.previousElementSibling.textContent, text];
    })""")


@pytest.mark.parametrize("name", ["models", "fits"])
def test_a_pages_first_example_runs_when_pasted(visit, name):
    _, code = copied(visit(f"manual/{name}.html"))[0]
    names = {}
    exec(code, names)
    assert "Model" in names


@pytest.mark.parametrize("name", [name for name in PAGES if name.startswith("manual/")])
def test_copy_gives_no_prompts_and_no_outputs(visit, name):
    page = visit(name)
    for listing, code in copied(page) if count(page, "article pre") else []:
        if listing.startswith(">>>"):
            wanted = "".join(e.source for e in doctest.DocTestParser().get_examples(listing))
        else:
            wanted = "\n".join(re.findall(r"^\$ (.*)", listing, re.M)) or listing
        assert code.split() == wanted.split()


def test_the_api_has_an_index_and_no_garbled_entry(visit):
    page = visit("manual/api.html")
    index = page.locator("#index-of-names li a").all_inner_texts()
    assert len(index) == count(page, "dt.sig")
    assert {"chance_of_growth", "Model", "Model.simulate", "Fit.misfit", "say"} <= set(index)
    # Napoleon takes what stands before a colon in a property's first line for its type.
    # Of several attributes in one entry, it takes all but the last for a type.
    assert re.findall(r"Type:\s+.*|.*,\s*\) –", page.inner_text("article")) == []
    # It takes each line of prose under "Attributes" or "Parameters" for a name.
    names = page.locator(".field-list p > strong:first-child").all_inner_texts()
    assert len(names) > 100
    assert [name for name in names if not re.fullmatch(r"\**\w+(, \w+)*", name)] == []


def test_the_scorecard_filters_and_every_row_leads_to_its_claim(visit):
    with open(SITE / "claims.csv", encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert all(resolves(urljoin(f"{SITE.as_uri()}/", row["page"])) for row in rows)
    page = visit("scorecard.html")
    expect(page.locator(".claim:visible")).to_have_count(len(rows))
    page.select_option("[name=paper]", "fuzzy")
    page.select_option("[name=verdict]", "differs")
    wanted = [
        row["page"]
        for row in rows
        if row["item"].startswith("fuzzy") and row["verdict"] == "differs"
    ]
    assert wanted
    assert [link.get_attribute("href") for link in page.locator(".claim:visible a").all()] == wanted


def test_a_link_to_a_claim_that_holds_opens_its_line(visit):
    page = visit("thesis/03_seir.html#thesis-eq29-1")
    expect(page.locator("#thesis-eq29-1 mjx-container").first).to_be_visible()
    expect(page.locator("#thesis-eq16-1")).to_be_visible()  # it differs, so it is never folded
    expect(page.locator("#thesis-eq22-1")).to_be_hidden()


@pytest.mark.parametrize("old", MOVED)
@pytest.mark.parametrize("scripts", [True, False])
def test_a_released_address_leads_to_its_chapter(tab, old, scripts):
    page, _ = tab(java_script_enabled=scripts)
    page.goto(f"{SITE.as_uri()}/{old}.html", wait_until="commit")
    page.wait_for_url(f"{SITE.as_uri()}/{MOVED[old][0]}.html")
    assert page.locator("article h1").count() == 1


@pytest.mark.parametrize(
    ("anchor", "chapter"), [("thesis-eq13-1", "02_sir"), ("thesis-eq1-1", "01_compartments")]
)
def test_a_released_link_to_a_claim_finds_it_in_either_half_of_a_chapter(tab, anchor, chapter):
    page, _ = tab(java_script_enabled=True)
    page.goto(f"{SITE.as_uri()}/thesis/01_sir.html#{anchor}", wait_until="commit")
    page.wait_for_url(f"{SITE.as_uri()}/thesis/{chapter}.html#{anchor}")
    expect(page.locator(f"#{anchor}")).to_be_visible()


def test_the_sidebar_shows_only_the_part_in_view(visit):
    page = visit("fuzzy/02_bands.html")
    page.set_viewport_size({"width": 1280, "height": 800})
    links = page.locator(".bd-docs-nav .toctree-l0 a:visible")
    expect(links).to_have_count(5)  # three chapters, between an opening and a closing page
    page.locator(".bd-docs-nav summary", has_text="The article").click()
    expect(links).to_have_count(8)


def test_the_manual_calibration_is_on_the_authors_axis(visit):
    curves, _ = move(visit(f"{LIVE[4]}.html"), beta=0.517)
    assert curves[0][[10, 20, 30, 40, 42]] == pytest.approx([8, 25, 70, 158, 177], abs=2)


def move(page, **values):
    """Set sliders, and return the curves that are plotted and the numbers shown."""
    for name, value in values.items():
        page.fill(f".live [name={name}]", str(value))
    data, readouts = page.locator(".live").evaluate("(f) => [f.shown.plot.data, f.shown.readouts]")
    return np.array(data[1:], dtype=float), readouts


def agree(shown, computed):
    np.testing.assert_allclose(shown, np.transpose(computed), rtol=0, atol=1e-6)


def test_the_calibration_gives_pythons_curve_and_error(visit):
    page, rates = visit(f"{LIVE[0]}.html"), {"beta": 0.354, "epsilon": 0.377, "q": 0.216}
    curves, readouts = move(page, **rates)
    run = SEIQR.simulate(range(141), SEIQR_START, SEIQR_FIXED | rates)["I"]
    points = published("seiqr_fitted_points", index_col="day")["cumulative_cases"]
    agree(curves[0], run)
    assert readouts["Sum of squared errors"] == pytest.approx(((run - points) ** 2).sum(), abs=1e-6)


@pytest.mark.parametrize(("r0", "day"), [(4.5, 33), (11, 25)])
def test_the_controls_give_pythons_curves_and_threshold(visit, r0, day):
    curves, readouts = move(visit(f"{LIVE[1]}.html"), R_0=r0, rho=0.7, theta=0.2, p=0.1, day=day)
    controls = {"rho": Steps({0: 0, day: 0.7}), "theta": Steps({0: 0, day: 0.2})}
    rates = TRACING_MPOX | controls | {"chi_1": 0.06, "chi_2": 0.04, "v_1": 0.975, "v_2": 0.3}
    start = {"S": 2990 * 0.915, "V": 2990 * 0.085, "I": 10}
    run = TRACING.simulate(range(151), start, rates | {"c": r0 * 0.116 / (0.05 * 3000)})
    agree(curves, run[["I", "Q", "U"]])
    assert list(readouts.values()) == pytest.approx([r0 * 0.3 * 0.8 * 0.915])


def test_a_slider_is_as_wide_as_its_figure_and_has_a_box_and_a_reset(visit):
    page = visit(f"{LIVE[0]}.html")
    slider, box = page.locator(".live [name=beta]"), page.locator("[name=beta] + input")
    assert slider.bounding_box()["width"] == page.locator(".live .plot").bounding_box()["width"]
    first, readout = box.input_value(), page.locator(".readout").inner_text()
    wanted, _ = move(page, beta=0.354)
    expect(box).to_have_value("0.354")
    page.get_by_role("button", name="Reset").click()
    expect(page.locator(".readout")).to_have_text(readout)
    assert slider.input_value() == box.input_value() == first
    box.clear()
    box.press_sequentially("0.354")
    np.testing.assert_array_equal(move(page)[0], wanted)
    for typed in ("99", ""):  # beyond the slider's end, and then nothing
        box.fill(typed)
        box.blur()
        assert float(box.input_value()) == float(slider.get_attribute("max"))


def test_after_back_the_curves_are_those_of_the_sliders(visit):
    page = visit(f"{LIVE[0]}.html")
    curves, _ = move(page, beta=0.354)
    readout = page.locator(".readout").inner_text()
    leave_and_come_back(page)
    expect(page.locator(".readout")).to_have_text(readout)
    expect(page.locator(".live [name=beta]")).to_have_value("0.354")
    np.testing.assert_array_equal(move(page)[0], curves)


def test_the_order_follows_the_keyboard(visit):
    page = visit(f"{LIVE[2]}.html")
    page.press(".live input", "ArrowRight")
    rates = {"beta": 0.86, "epsilon": 0.0685, "nu": 0.116, "mu": 1 / (70 * 365)}
    start, scheme = {"s": 0.995, "e": 0.004, "i": 0.001}, {"step": 0.1, "corrections": 3}
    agree(move(page)[0], SEIR_FRACTIONS.simulate(range(201), start, rates, order=0.775, **scheme))


def test_the_level_follows_a_finger(visit):
    page = visit(f"{LIVE[3]}.html", has_touch=True)
    page.tap(".live input")  # in the middle
    rates = {"beta": Triangular(1, 1.5, 1.9), "epsilon": 0.2, "nu": 0.5, "mu": 1 / (70 * 365)}
    start, euler = {"s": 0.9995, "e": 0.005, "i": 0.0005}, {"method": "euler", "step": 0.1}
    agree(
        move(page)[0][0],
        fuzzy_band(SEIR_FRACTIONS, range(101), start, rates, level=0.5, **euler)[1]["i"],
    )


@pytest.mark.parametrize("name", LIVE)
@pytest.mark.parametrize("scripts", [True, False])
def test_a_still_figure_stands_in_without_javascript(tab, name, scripts):
    page, _ = tab(java_script_enabled=scripts)
    page.goto((SITE / f"{name}.html").as_uri())
    assert page.locator(".live canvas").is_visible() == scripts
    assert page.locator("figure[id$=-still] img").is_visible() != scripts
