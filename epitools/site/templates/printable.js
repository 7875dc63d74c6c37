// What pdf.py asks of the browser. Every page of the site becomes a part of one long page.

// In that page a target is named by its own page and its id, since many pages have "exercises".
const anchorOf = (name, id = "") => `${name}--${id}`.replace(/[^\w-]/g, "-");
const siteRoot = () => new URL(document.documentElement.dataset.content_root, location).href;
const nameOf = (address) => address.slice(siteRoot().length).split(".html")[0];

// The title, the style sheets and the parts, read from the front page.
window.readContents = () => ({
  title: document.querySelector(".bd-article h1").firstChild.textContent,
  styles: [...document.querySelectorAll("link[rel=stylesheet]")]
    .map((link) => link.href)
    .filter((address) => /\/(pygments|book|live)\.css/.test(address)),
  parts: [...document.querySelectorAll(".bd-docs-nav .caption")].map((caption) => ({
    caption: caption.textContent,
    pages: [...caption.closest("details").querySelectorAll("a")].map((link) => ({
      name: nameOf(link.href),
      anchor: anchorOf(nameOf(link.href)),
      title: link.textContent.trim(),
    })),
  })),
});

// The open page's article as it should be printed, once its formulas are typeset.
window.printable = async (name) => {
  await window.MathJax?.startup?.promise;
  await new Promise(requestAnimationFrame); // a figure with sliders is drawn by now
  const article = document.querySelector(".bd-article");
  const each = (selector, action) => article.querySelectorAll(selector).forEach(action);

  each(".live [type=number]", (box) => box.replaceWith(box.value));
  each(".headerlink, button, #claim-filters, script, link, input, mjx-assistive-mml", (x) => x.remove());
  each("p:has(> a.download:first-child)", (line) => line.remove());
  // Folded code is left out, as is the list that repeats a chapter's claims. Other folds open.
  each("details.code:not(:has(img)), details:has(.ledger)", (fold) => fold.remove());
  each("details.check .cell, details.held .cell", (code) => code.remove());
  each("details", (fold) => (fold.open = true));
  each("canvas", (canvas) => {
    const picture = Object.assign(new Image(), { src: canvas.toDataURL() });
    (canvas.closest(".u-wrap") ?? canvas).replaceWith(picture);
  });
  each("img", (image) => image.setAttribute("src", image.src));
  each("[id]:not(svg *)", (target) => (target.id = anchorOf(name, target.id)));
  each("a[href]", (link) => {
    if (link.protocol !== "file:") return;
    if (link.pathname.endsWith(".html")) {
      link.href = `#${anchorOf(nameOf(link.href), decodeURIComponent(link.hash.slice(1)))}`;
    } else {
      link.removeAttribute("href"); // a download, which only the site can offer
    }
  });
  article.id = anchorOf(name);
  return article.outerHTML;
};

window.fillContents = (numbers) => {
  for (const link of document.querySelectorAll("#contents a")) {
    link.lastElementChild.textContent = numbers[link.hash.slice(1)];
  }
};
