import { chart, chartWidth } from "./chart.js";
import { byId, call, card, dataTable, getJson, legendEntry, make, save, show, spanFrom } from "./dom.js";
import { text } from "./texts.js";

const LEVELS = ["original", "adjusted", "trend"];
const FACTORS = { seasonal: "seasonal", calendar: "calendarFactor", irregular: "irregular" };

let outcome = null; // {request, answer, shown}
let isRunning = false;

function base64(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(",")[1] ?? "");
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });
}

function facts({ spec, model }) {
  const pairs = [
    [text("span"), spec.span],
    [text("transform"), text(spec.transform === "log" ? "log" : "additive")],
    [text("model"), model?.description ?? text("none")],
    ...(model ? [["AIC", model.aic.toFixed(2)], [text("outliers"), model.outliers.join(", ") || text("none")]] : []),
  ];
  return make("dl", { class: "facts" }, pairs.map(([term, value]) => make("div", {}, make("dt", {}, term), make("dd", {}, value))));
}

function plots({ components, spec }) {
  const width = chartWidth(byId("adjusted"));
  const line = (kind, label = kind) => ({ kind, label: text(label), values: components[kind] });
  const base = spec.transform === "log" ? 1 : 0;
  return [
    make("div", { class: "legend" }, LEVELS.map(legendEntry)),
    chart(components.period, LEVELS.map((kind) => line(kind)), { width, height: 290 }),
    ...Object.entries(FACTORS).flatMap(([kind, label]) => [
      make("h3", {}, text(label)),
      chart(components.period, [line(kind, label)], { width, height: 115, base }),
    ]),
  ];
}

function resultCards() {
  const { request, answer, shown } = outcome;
  const series = answer.series[shown];
  const picker = make("select", { id: "series", "aria-label": text("series") }, answer.series.map(({ name }, i) => make("option", { value: i }, name)));
  picker.value = shown;
  picker.addEventListener("change", () => {
    outcome.shown = Number(picker.value);
    drawOutcome();
    byId("series").focus();
  });
  const saveAll = () => show("adjust",
    async () => (await call("v1/adjust", { ...request, format: "csv", skip_failures: true })).blob(),
    (blob) => save(blob, "adjusted.csv"));
  const saveSpec = () => save(new Blob([JSON.stringify(series.spec, null, 2)]), "spec.json");
  const buttons = [
    make("button", { id: "save-all", class: "primary", click: saveAll }, text("downloadAll", answer.series.length)),
    make("button", { id: "save-spec", click: saveSpec }, text("downloadSpec")),
  ];
  const failures = answer.failures.map(({ name, error }) => make("p", { class: "warning" }, make("strong", {}, text("failed", name)), ` — ${error}.`));
  const warnings = series.warnings.map((warning) => make("p", { class: "warning" }, `${warning}.`));
  const coefficients = series.model?.coefficients.map((c) => [c.name, c.estimate, c.se, c.t && Number(c.t.toFixed(2))]) ?? [];
  const header = ["column", "estimate", "standardError", "tValue"].map((key) => text(key));
  return [
    ...(failures.length ? [make("div", { class: "scroll" }, failures)] : []),
    card(picker, buttons, warnings, facts(series), plots(series)),
    ...(coefficients.length ? [card(text("coefficients"), [], dataTable(header, coefficients))] : []),
  ];
}

function drawOutcome() {
  const placeholder = make("div", { class: "card empty" }, text(isRunning ? "running" : "nothingYet"));
  byId("adjusted").replaceChildren(...(outcome ? resultCards() : [placeholder]));
  byId("upload").querySelector("button").disabled = isRunning;
}

async function run(event) {
  event.preventDefault();
  const { file, preset, transform, set, first, last } = byId("upload").elements;
  [outcome, isRunning] = [null, true];
  await show("adjust", () => null, drawOutcome);
  await show("adjust", async () => {
    const request = {
      file: await base64(file.files[0]),
      preset: preset.value,
      transform: transform.value,
      span: spanFrom(first, last),
      regressors: set.value ? [set.value] : null,
    };
    outcome = { request, answer: await (await call("v1/adjust", request)).json(), shown: 0 };
  }, () => {});
  isRunning = false;
  drawOutcome();
}

export async function draw() {
  drawOutcome();
  const select = byId("upload").elements.set;
  const versions = await getJson("v1/sets").catch(() => null);
  const chosen = select.value;
  const options = versions
    ? versions.map(({ name, version }) => make("option", { value: `set:${name}@${version}` }, `${name}@${version}`))
    : [...select.options].slice(1);
  select.replaceChildren(make("option", { value: "" }, text("presetsOwn")), ...options);
  select.value = chosen;
}

export function setUp() {
  byId("upload").addEventListener("submit", run);
}
