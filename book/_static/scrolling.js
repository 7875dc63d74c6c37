// Let the keyboard reach whatever scrolls sideways: formulas and tables on a narrow screen.
document.addEventListener("DOMContentLoaded", () => {
  const observer = new ResizeObserver((changes) => {
    for (const { target } of changes) if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
  });
  const wide = document.querySelectorAll("article :is(div.math, pre, .pst-scrollable-table-container)");
  wide.forEach((element) => observer.observe(element));
});
