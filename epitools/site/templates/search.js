// Above Sphinx's results, show where the glossary says that a term is taught, with its definition.
document.addEventListener("DOMContentLoaded", () => {
  // Sphinx fetches the excerpts of its own results, which browsers forbid on a file:// address.
  DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = location.protocol !== "file:";

  // "R_0" is "r0", "números" is "numero", and "next-generation" is two words.
  const words = (text) => (text.normalize("NFKD").toLowerCase().replace(/[\p{M}_]|['’]s\b/gu, "")
    .match(/\w+/g) ?? []).map((word) => word.replace(/s$/, ""));
  // A term goes by its heading, by its symbol, and by the Portuguese that ends its definition.
  const names = ([term, meaning]) =>
    [term, meaning.match(/: (R_\w)/)?.[1], meaning.match(/\. \((.*)\)$/)?.[1]].join().split(/[,(]/);
  const asked = words(new URLSearchParams(location.search).get("q") ?? "");
  const terms = {{ terms | tojson }};
  const exact = terms.filter((entry) => names(entry).some((name) => words(name).join("") === asked.join("")));
  const found = exact.length ? exact : terms.filter(([term]) => asked.every((word) => words(term).includes(word)));
  if (!asked.length || !found.length) return;

  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const list = make("ul", { className: "search" });
  for (const [term, meaning, title, href] of found) {
    const excerpt = make("p", { className: "context", textContent: `Teaches “${term}”. ${meaning}` });
    excerpt.innerHTML = excerpt.innerHTML.replace(/_(\w)/g, "<sub>$1</sub>").replace(/\^(?:\{(.*?)\}|(\w))/g, "<sup>$1$2</sup>");
    list.appendChild(make("li")).append(make("a", { href, textContent: title }), excerpt);
  }
  document.getElementById("search-results").prepend(list);
});
