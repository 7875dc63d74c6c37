// Mark what scrolls, for the eye and the keyboard: wide formulas and tables, and tall cells.
document.addEventListener("DOMContentLoaded", () => {
  const boxes = [...document.querySelectorAll("article :is(.math, pre, .pst-scrollable-table-container, .cell_input, .cell_output, .text_html)")];
  const isTall = (box) => box.matches(".cell_input, .cell_output") && box.scrollHeight > box.clientHeight;
  // Measure first and change afterwards, or the page is laid out again for each box.
  const mark = () => boxes
    .map((box) => [box, box.scrollWidth - box.clientWidth, isTall(box)])
    .forEach(([box, beyond, tall]) => {
      box.classList.toggle("wide", beyond > 1);
      if (beyond > 0 || tall) box.tabIndex = 0;
    });
  const observer = new ResizeObserver(() => requestAnimationFrame(mark));
  boxes.forEach((box) => observer.observe(box));
  // A formula can widen its box's contents and leave the box as it was.
  addEventListener("load", () => window.MathJax?.startup?.promise.then(mark));
});
