// Filters and sorts the table of findings. The address keeps the view, so that it can be linked to.
"use strict";

const form = document.getElementById("filters");
const table = document.getElementById("findings");
const headers = [...table.tHead.rows[0].cells];
const rows = [...table.tBodies[0].rows];
const view = new URLSearchParams(location.hash.slice(1));

// The rows come with the worst kind first, which is the order that the column of kinds sorts by.
function key(row, column) {
  const text = row.cells[column].textContent.trim();
  switch (headers[column].dataset.order) {
    case "given": return rows.indexOf(row);
    case "number": return Number(text.replaceAll(",", ""));
    default: return text.toLowerCase();
  }
}

function show() {
  const words = (view.get("text") ?? "").toLowerCase().split(/\s+/);
  for (const row of rows) {
    const isChosen = ["kind", "state"].every(name => !view.get(name) || view.get(name) === row.dataset[name]);
    row.hidden = !isChosen || !words.every(word => row.textContent.toLowerCase().includes(word));
  }
  form.elements.count.value = `${rows.filter(row => !row.hidden).length} of ${rows.length}`;

  const column = headers.findIndex(header => header.textContent === view.get("sort"));
  const sign = view.has("descending") ? -1 : 1;
  headers.forEach(header => header.removeAttribute("aria-sort"));
  if (column >= 0) {
    headers[column].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const keys = new Map(rows.map(row => [row, key(row, column)]));
    table.tBodies[0].append(...[...rows].sort((a, b) => sign * ((keys.get(a) > keys.get(b)) - (keys.get(a) < keys.get(b)))));
  }
}

function change(name, value) {
  value ? view.set(name, value) : view.delete(name);
  history.replaceState(null, "", `#${view}`);
  show();
}

for (const name of ["text", "kind", "state"]) {
  form.elements[name].value = view.get(name) ?? "";
  form.elements[name].addEventListener("input", event => change(name, event.target.value));
}
form.addEventListener("submit", event => event.preventDefault());

for (const header of headers) {
  const button = document.createElement("button");
  button.append(...header.childNodes);
  header.append(button);
  button.addEventListener("click", () => {
    change("descending", header.getAttribute("aria-sort") === "ascending" ? "yes" : "");
    change("sort", header.textContent);
  });
}
show();
