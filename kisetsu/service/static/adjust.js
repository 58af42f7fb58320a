import { chart, chartWidth } from "./chart.js";
import { byId, call, card, dataTable, getJson, legendEntry, make, save, show, spanFrom } from "./dom.js";
import { text } from "./texts.js";

const LEVELS = ["original", "adjusted", "trend"];
const FACTORS = { seasonal: "seasonal", calendar: "calendarFactor", irregular: "irregular" };

let outcome = null; // {request, answer, shown}
let isRunning = false;
let question = null; // the reading option that the server last asked for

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
  const labelled = (name) => (Object.hasOwn(answer.labels ?? {}, name) ? `${name} ${answer.labels[name]}` : name);
  const picker = make("select", { id: "series", "aria-label": text("series") }, answer.series.map(({ name }, i) => make("option", { value: i }, labelled(name))));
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
  const failures = answer.failures.map(({ name, error }) => make("p", { class: "warning" }, make("strong", {}, text("failed", labelled(name))), ` — ${error}.`));
  const warnings = series.warnings.map((warning) => make("p", { class: "warning" }, `${warning}.`));
  const coefficients = series.model?.coefficients.map((c) => [c.name, c.estimate, c.se, c.t && Number(c.t.toFixed(2))]) ?? [];
  const notes = (answer.notes ?? []).map((note) => make("li", {}, note));
  const header = ["column", "estimate", "standardError", "tValue"].map((key) => text(key));
  return [
    ...(failures.length ? [make("div", { class: "scroll" }, failures)] : []),
    card(picker, buttons, warnings, facts(series), plots(series)),
    ...(coefficients.length ? [card(text("coefficients"), [], dataTable(header, coefficients))] : []),
    ...(notes.length ? [card(text("readNotes"), [], make("ul", { id: "notes" }, notes))] : []),
  ];
}

function drawOutcome() {
  const placeholder = make("div", { class: "card empty" }, question ? text("settle", text(question)) : text(isRunning ? "running" : "nothingYet"));
  byId("adjusted").replaceChildren(...(outcome ? resultCards() : [placeholder]));
  byId("upload").querySelector("button").disabled = isRunning;
}

// An ambiguous file gets a field for the choice that settles it.
function ask({ doubt, option, choices }) {
  const options = choices.map((choice) => make("option", { value: choice }, choice));
  const select = make("select", { name: option, required: "" }, make("option", { value: "", "data-text": "choose" }, text("choose")), options);
  const hint = option === "sheet" ? null : make("p", { class: "hint" }, `${doubt}.`);
  byId("reading").append(make("div", {}, make("label", {}, make("span", { "data-text": option }, text(option)), select), hint));
  [byId("reading").hidden, question] = [false, option];
  select.focus();
}

// A choice holds for its own file and sheet alone.
function forgetChoices({ target }) {
  if (!["file", "sheet"].includes(target.name)) return;
  for (const field of [...byId("reading").children]) if (!field.contains(target)) field.remove();
  byId("reading").hidden = target.name === "file";
}

async function run(event) {
  event.preventDefault();
  const { file, preset, transform, set, first, last } = byId("upload").elements;
  [outcome, isRunning, question] = [null, true, null];
  await show("adjust", () => null, drawOutcome);
  await show("adjust", async () => {
    const request = {
      file: await base64(file.files[0]),
      reading: Object.fromEntries([...byId("reading").querySelectorAll("select")].map(({ name, value }) => [name, value])),
      preset: preset.value,
      transform: transform.value,
      span: spanFrom(first, last),
      regressors: set.value ? [set.value] : null,
    };
    try {
      outcome = { request, answer: await (await call("v1/adjust", request)).json(), shown: 0 };
    } catch (error) {
      if (!error.refusal?.option) throw error;
      ask(error.refusal);
    }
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
  byId("upload").addEventListener("change", forgetChoices);
}
