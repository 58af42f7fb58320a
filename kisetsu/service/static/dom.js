// Build elements and call the service. Strings become text nodes, so no name is ever read as HTML.
import { text } from "./texts.js";

const SVG_TAGS = new Set(["svg", "line", "path", "rect", "text", "title"]);

export function make(tag, attributes = {}, ...children) {
  const element = SVG_TAGS.has(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else element.setAttribute(name, value);
  }
  element.append(...children.flat().filter((child) => child !== null && child !== undefined));
  return element;
}

export const byId = (id) => document.getElementById(id);

export function numberText(value) {
  return value === null ? "–" : String(Number(value.toPrecision(Math.abs(value) < 1e5 ? 6 : 10)));
}

export function dataTable(header, rows) {
  const isNumber = header.map((_, column) => rows.some((row) => typeof row[column] === "number"));
  const cells = (tag, row) =>
    row.map((value, column) =>
      make(tag, { class: isNumber[column] ? "number" : "" }, typeof value === "number" || value === null ? numberText(value) : value));
  const table = make("table", { class: "data" },
    make("thead", {}, make("tr", {}, cells("th", header))),
    make("tbody", {}, rows.map((row) => make("tr", {}, cells("td", row)))));
  return make("div", { class: "scroll", tabindex: 0 }, table);
}

export function card(title, actions, ...content) {
  const heading = make("div", { class: "heading" }, make("h2", {}, title), make("div", { class: "actions" }, actions));
  return make("div", { class: "card" }, heading, ...content);
}

export function legendEntry(kind) {
  return make("span", {}, make("span", { class: `dot ${kind}` }), text(kind));
}

// Typing with a Japanese input method gives full-width digits.
export const typed = (input) => input.value.normalize("NFKC").trim();

export function spanFrom(first, last) {
  return typed(first) || typed(last) ? `${typed(first)}:${typed(last)}` : null;
}

export async function call(route, body) {
  const posted = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(route, body ? posted : {}).catch(() => {
    throw new Error(text("unreachable"));
  });
  if (response.ok) return response;
  const refusal = await response.json().catch(() => ({ detail: response.statusText }));
  throw Object.assign(new Error(refusal.detail), { refusal });
}

export const getJson = async (route) => (await call(route)).json();

export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const turns = new Map();

// Load, then draw. Only the newest request of a view draws, and an error hides the old result,
// so the page never shows numbers that belong to other settings.
export async function show(view, load, draw) {
  const section = document.querySelector(`[data-view=${view}]`);
  const [alert, result] = [section.querySelector(".error"), section.querySelector(".result")];
  const turn = Symbol();
  turns.set(view, turn);
  try {
    const loaded = await load();
    if (turns.get(view) !== turn) return;
    [alert.hidden, result.hidden] = [true, false];
    draw(loaded);
  } catch (error) {
    if (turns.get(view) !== turn) return;
    alert.textContent = text("refused") + error.message;
    [alert.hidden, result.hidden] = [false, true];
  }
}
