// Sorts a table by the column whose heading is chosen, and the other way when it is chosen again.
// A cell's data-key is a number, or a word under a heading with data-words. Cells with none go last.
"use strict";

function sortBy(heading) {
  const table = heading.closest("table");
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  const keyOf = (row) => row.cells[heading.cellIndex].dataset.key;
  const order = "words" in heading.dataset ? (a, b) => a.localeCompare(b, "en") : (a, b) => a - b;
  const rows = [...table.tBodies[0].rows];
  const known = rows.filter((row) => keyOf(row) !== undefined);
  known.sort((a, b) => sign * order(keyOf(a), keyOf(b)));
  table.tBodies[0].prepend(...known);
  for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
}

for (const heading of document.querySelectorAll(".sortable thead th")) {
  heading.addEventListener("click", () => sortBy(heading));
}
