import { chart, chartWidth } from "./chart.js";
import { byId, call, card, dataTable, getJson, make, show, spanFrom, typed } from "./dom.js";
import { text } from "./texts.js";

const CHOICES = ["jp-holiday", "td2", "td3", "td7", "td2-holiday", "td3-holiday", "td7-holiday", "leap-year", "month-end"];

function query() {
  const form = byId("builder");
  const { more, first, last, windowFirst, windowLast, center } = form.elements;
  const names = [...new FormData(form).getAll("name"), ...typed(more).split(/\s+/).filter(Boolean)];
  const parameters = new URLSearchParams(names.map((name) => ["name", name]));
  const settings = { span: spanFrom(first, last) ?? ":", window: spanFrom(windowFirst, windowLast), center: center.value };
  for (const [key, value] of Object.entries(settings)) if (value) parameters.set(key, value);
  return names.length ? `v1/regressors?${parameters}` : null;
}

function cards(route, rows, block) {
  const names = Object.keys(rows[0]).filter((key) => key !== "period");
  const periods = rows.map((row) => row.period);
  const link = (format, label, kind = "") => make("a", { class: `button ${kind}`, href: `${route}&format=${format}` }, label);
  const size = { width: chartWidth(byId("built")), height: names.length > 2 ? 100 : 150, base: 0, bars: true };
  const charts = names.flatMap((name) => [
    make("h3", {}, name),
    chart(periods, [{ label: name, values: rows.map((row) => row[name]) }], size),
  ]);
  return [
    card(text("chart"), [link("dat", text("downloadDat"), "primary"), link("csv", "CSV")], charts),
    card(text("block"), link("regression", text("download")), make("pre", {}, block)),
    card(text("values"), [], dataTable([text("period"), ...names], rows.map((row) => [row.period, ...names.map((n) => row[n])]))),
  ];
}

export function draw() {
  const route = query();
  // Until they are drawn again, the links would download the earlier settings' values.
  for (const link of byId("built").querySelectorAll("a")) link.removeAttribute("href");
  const block = () => call(`${route}&format=regression`).then((reply) => reply.text(), (error) => error.message);
  show("regressors", () => route && Promise.all([getJson(route), block()]), (loaded) => {
    byId("built").replaceChildren(...(loaded ? cards(route, ...loaded) : [make("div", { class: "card empty" }, text("pickOne"))]));
  });
}

export function setUp() {
  const form = byId("builder");
  for (const name of CHOICES) {
    const box = make("input", { type: "checkbox", name: "name", value: name });
    box.checked = name === "jp-holiday";
    byId("regressor-choices").append(make("label", { class: "choice" }, box, make("div", { "data-text": name }), make("code", {}, name)));
  }
  // METI's way: centre on the last eight whole years, and run on for the forecasts.
  const year = new Date().getFullYear();
  const start = { first: `${year - 8}-01`, last: `${year + 1}-12`, windowFirst: `${year - 8}-01`, windowLast: `${year - 1}-12` };
  for (const [name, value] of Object.entries(start)) form.elements[name].value = value;
  form.addEventListener("change", draw);
}
