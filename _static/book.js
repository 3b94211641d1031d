// Makes the theme's folded and scrolling boxes work with a keyboard, and on paper.
document.addEventListener("DOMContentLoaded", () => {
  // The parts' titles in the menu are marked as headings, but given no level.
  for (const title of document.querySelectorAll("p.caption[role=heading]")) {
    title.setAttribute("aria-level", "2");
  }

  const article = document.querySelector(".bd-article");
  if (!article) return;
  const all = (selector) => [...article.querySelectorAll(selector)];

  // Most of a solution's title is a link to the exercise just above it, so a click that is
  // meant to open the solution scrolls away instead.
  for (const title of all(".solution.dropdown > .admonition-title")) {
    const link = title.querySelector("a");
    const name = link?.textContent.match(/Exercise [\w.]+/)?.[0];
    link?.replaceWith(` ${name ?? link.textContent}`);
  }

  // Every toggle comes labelled "Toggle hidden content", which hides what it says.
  for (const summary of all("details.hide > summary")) summary.removeAttribute("aria-label");
  window.addEventListener("load", () => {
    for (const button of all("button.toggle-button")) {
      button.setAttribute("aria-label", button.parentElement.textContent.trim());
    }
  });

  // The bibliography is marked as a list, but its entries are not marked as items.
  for (const entry of all(".citation-list > .citation")) entry.setAttribute("role", "listitem");

  // A box that scrolls must be a tab stop, and the theme overlooks those that were folded
  // when the page loaded. A formula that is longer than the line is marked as such.
  const markScrollingBoxes = () => {
    const boxes = all("pre, .pst-scrollable-table-container");
    const formulas = all(".math mjx-math").map((math) => [
      math,
      math.closest("span.math") ?? math.closest("mjx-container"),
    ]);
    const scrolls = boxes.map((box) => box.scrollWidth > box.clientWidth);
    const long = formulas.map(([math, box]) => math.offsetWidth > box.offsetWidth + 1);
    boxes.forEach((box, i) => (box.tabIndex = scrolls[i] ? 0 : -1));
    formulas.forEach(([, box], i) => box.classList.toggle("long", long[i]));
  };
  new ResizeObserver(() => requestAnimationFrame(markScrollingBoxes)).observe(article);

  // Print the folded code, and in dark ink. The theme unfolds the solutions by itself.
  window.addEventListener("beforeprint", () => {
    const settings = document.documentElement.dataset;
    const theme = settings.theme;
    const folded = all("details.hide:not([open])");
    settings.theme = "light";
    for (const details of folded) details.open = true;
    const restore = () => {
      settings.theme = theme;
      for (const details of folded) details.open = false;
    };
    window.addEventListener("afterprint", restore, { once: true });
  });
});
