// Choosing a figure, searching and filtering. Text from the filing only ever goes in as text nodes.
"use strict";

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const inspector = byId("inspector");
const controls = byId("controls");
const FIELDS = ["address", "name", "printed", "source", "status", "verdict", "formula", "origin", "working", "repair", "remarks"];
const MOST_LISTED = 300;

const figures = data.figures.map((record) => {
  const figure = { operands: record[FIELDS.length], findings: record[FIELDS.length + 1], feeds: [] };
  FIELDS.forEach((field, at) => (figure[field] = data.texts[record[at]]));
  return figure;
});
figures.forEach((figure, number) => figure.operands.forEach((operand) => figures[operand].feeds.push(number)));

const cellOf = (number) => byId(`c${number}`);
const numberOf = (cell) => Number(cell.id.slice(1));

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter(Boolean));
  return element;
}

// The chosen figure

let chosen = null;

function listOf(numbers, kind) {
  const items = numbers.slice(0, MOST_LISTED).map((number) => {
    const { address, name, printed, status } = figures[number];
    return make("li", {},
      make("span", {}, make("a", { href: `#c${number}` }, address), " ", make("span", { className: "quiet" }, name)),
      make("span", { className: `mark ${status}` }, printed));
  });
  const more = numbers.length - items.length;
  return make("ul", { className: kind }, ...items, more && make("li", {}, `And ${more} more.`));
}

function describe(figure) {
  const line = (text, className = "") => text && make("p", { className }, text);
  const findings = figure.findings.map((at) => {
    const [id, number] = data.findings[at];
    return make("a", { href: `#${id}`, className: "flag" }, `► Finding ${number}`);
  });
  inspector.replaceChildren(make("div", {},
    make("div", {},
      make("h2", {}, figure.address),
      line([figure.name, figure.source].filter(Boolean).join(" · "), "quiet"),
      make("p", {},
        make("span", { className: "printed" }, figure.printed),
        make("b", { className: `status ${figure.status}` }, figure.status),
        ...findings),
      line(figure.verdict), line(figure.repair), line(figure.remarks)),
    make("div", {},
      make("h3", {}, "Formula, and what feeds it"),
      figure.formula
        ? make("p", {}, make("code", {}, figure.formula), " ", make("span", { className: "quiet" }, figure.origin))
        : line("None was found.", "quiet"),
      line(figure.working),
      listOf(figure.operands, "fed-by")),
    make("div", {},
      make("h3", {}, "What it feeds"),
      figure.feeds.length ? listOf(figure.feeds, "feeds") : line("No formula that could be followed uses it.", "quiet")),
    make("button", { type: "button", onclick: dismiss }, "Close")));
  inspector.hidden = false;
  inspector.scrollTop = 0;
}

function highlight(on) {
  if (chosen === null) return;
  cellOf(chosen).classList.toggle("chosen", on);
  figures[chosen].operands.forEach((number) => cellOf(number).classList.toggle("operand", on));
}

// A table is one stop for the Tab key, however many figures it has.
function focusOn(cell) {
  cell.closest("table").querySelector("[tabindex]")?.removeAttribute("tabindex");
  cell.tabIndex = 0;
  cell.focus({ preventScroll: true });
}

function choose(cell, block = "nearest") {
  highlight(false);
  chosen = numberOf(cell);
  highlight(true);
  describe(figures[chosen]);
  focusOn(cell);
  cell.scrollIntoView({ block, inline: "nearest" });
}

function forget() {
  highlight(false);
  chosen = null;
  inspector.hidden = true;
}

function dismiss() {
  if (chosen !== null) focusOn(cellOf(chosen));
  forget();
}

// Links are plain anchors, so that the browser's Back button retraces a trail of operands.
function follow() {
  const target = location.hash ? byId(location.hash.slice(1)) : null;
  if (target?.closest(".exhibit") && target.closest("[hidden]")) clearFilter();
  if (target?.matches("td.mark")) return choose(target, "center");
  forget();
  const fold = target?.closest("details");
  if (fold) {
    fold.open = true;
    fold.firstElementChild.focus({ preventScroll: true });
  }
  if (fold || target?.matches(".exhibit")) target.scrollIntoView();
}

function pick(cell) {
  choose(cell);
  history.replaceState(null, "", `#${cell.id}`);
}

function neighbour(cell, key) {
  const sideways = key === "ArrowLeft" || key === "ArrowRight";
  const step = key === "ArrowLeft" || key === "ArrowUp" ? "previousElementSibling" : "nextElementSibling";
  for (let next = (sideways ? cell : cell.parentElement)[step]; next; next = next[step]) {
    if (sideways && next.matches(".mark")) return next;
    const found = sideways || next.hidden ? [] : [...next.querySelectorAll(".mark")];
    const distance = (other) => Math.abs(other.cellIndex - cell.cellIndex);
    if (found.length) return found.reduce((best, other) => (distance(other) < distance(best) ? other : best));
  }
  return null;
}

// Search and filter

const folded = (text) => text.toLowerCase().replace(/(?<=\d),(?=\d)|\$/g, "");
let index = null;

function indexed() {
  return (index ??= [...document.querySelectorAll(".exhibit")].map((exhibit) => ({
    element: exhibit,
    tables: [...exhibit.querySelectorAll(".table")].map((table) => ({
      element: table,
      rows: [...table.querySelector("tbody").rows].map((row) => ({
        element: row,
        words: folded([...row.querySelectorAll(".label, .text, .ref")].map((cell) => cell.textContent).join(" ")),
        cells: [...row.querySelectorAll(".mark")].map((cell) => {
          const { address, name, printed, status, findings } = figures[numberOf(cell)];
          return { element: cell, address: folded(address), words: folded(`${address} ${name} ${printed}`), status, findings };
        }),
      })),
    })),
  })));
}

function filter() {
  const query = folded(byId("search").value).trim().replace(/\s+/g, " ");
  const words = query.split(" ").filter(Boolean);
  const statuses = new Set([...controls.querySelectorAll("input:checked")].map((box) => box.value));
  const active = words.length > 0 || statuses.size > 0;
  // "Exhibit 3 at 41d" is one figure, and not every row with a 3 in it.
  const isAddress = query.includes(" at ") && figures.some((figure) => folded(figure.address).startsWith(query));
  const found = (row, cell) =>
    isAddress ? cell.address.startsWith(query) : words.every((word) => cell.words.includes(word) || row.words.includes(word));
  const wanted = (cell) => !statuses.size || statuses.has(cell.status) || (statuses.has("flagged") && cell.findings.length > 0);
  const show = (part, on) => {
    if (part.element.hidden === on) part.element.hidden = !on;
    return on;
  };
  let count = 0;
  const showRow = (row) => {
    const hits = row.cells.map((cell) => wanted(cell) && found(row, cell));
    const heading = !row.cells.length && !statuses.size && words.every((word) => row.words.includes(word));
    const on = heading || hits.includes(true);
    if (on) row.cells.forEach((cell, at) => cell.element.classList.toggle("passed-over", !hits[at]));
    count += hits.filter(Boolean).length;
    return show(row, on);
  };
  const showAny = (part, within, each) => show(part, within.map(each).includes(true) || !active);
  for (const exhibit of indexed()) showAny(exhibit, exhibit.tables, (table) => showAny(table, table.rows, showRow));
  document.body.classList.toggle("filtered", active);
  byId("shown").value = active ? `${count.toLocaleString("en-US")} of ${figures.length.toLocaleString("en-US")} figures` : "";
  placeTabStops();
}

function placeTabStops() {
  for (const table of document.querySelectorAll(".exhibit table")) {
    table.querySelector("[tabindex]")?.removeAttribute("tabindex");
    table.querySelector("tr:not([hidden]) > .mark:not(.passed-over)")?.setAttribute("tabindex", "0");
  }
}

function clearFilter() {
  controls.reset();
  filter();
}

function showResults() {
  forget();
  filter();
  byId("exhibits").scrollIntoView();
}

// Events

let typing;
controls.addEventListener("input", (event) => {
  clearTimeout(typing);
  if (event.target.type === "search") typing = setTimeout(showResults, 150);
  if (event.target.type === "checkbox") showResults();
});
byId("jump").addEventListener("change", ({ target }) => {
  const exhibit = target.value && byId(target.value);
  if (!exhibit) return;
  if (exhibit.hidden) clearFilter();
  exhibit.scrollIntoView();
});
controls.addEventListener("submit", (event) => {
  event.preventDefault();
  clearTimeout(typing);
  showResults();
  const first = document.querySelector(".exhibit:not([hidden]) [tabindex]");
  if (first) pick(first);
});
controls.querySelector("button").addEventListener("click", () => {
  controls.reset();
  showResults();
});

document.addEventListener("click", (event) => {
  const cell = event.target.closest("td.mark");
  const link = event.target.closest("a");
  if (cell) pick(cell);
  if (link?.dataset.show) {
    controls.reset();
    controls.querySelector(`[value=${link.dataset.show}]`).checked = true;
    filter();
  }
  if (link && link.hash === location.hash) setTimeout(follow);
});

document.addEventListener("keydown", (event) => {
  const cell = event.target.closest("td.mark");
  if (event.ctrlKey || event.altKey || event.metaKey) return;
  if (event.key === "Escape") return dismiss();
  if (event.key === "/" && event.target !== byId("search")) {
    byId("search").focus();
  } else if (cell && (event.key === "Enter" || event.key === " ")) {
    pick(cell);
    inspector.focus();
  } else if (cell && event.key.startsWith("Arrow")) {
    choose(neighbour(cell, event.key) ?? cell);
  } else {
    return;
  }
  event.preventDefault();
});

// Paper cannot be unfolded. What would run to many pages is left as the reader has it.
let unfolded = [];
addEventListener("beforeprint", () => {
  unfolded = [...document.querySelectorAll("details:not([open], .bulk)")];
  unfolded.forEach((details) => (details.open = true));
});
addEventListener("afterprint", () => unfolded.forEach((details) => (details.open = false)));
addEventListener("hashchange", follow);

document.body.classList.add("scripted");
placeTabStops();
follow();
