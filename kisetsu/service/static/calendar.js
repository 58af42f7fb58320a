import { byId, dataTable, getJson, legendEntry, make, show } from "./dom.js";
import { language, text } from "./texts.js";

const KINDS = ["national", "substitute", "citizens", "one-off", "projected"];
const A_SUNDAY = Date.UTC(2023, 0, 1);
const DAY = 86_400_000;

// All in UTC, so that the browser's time zone cannot move a date.
const dateText = (time, parts) => new Date(time).toLocaleDateString(language, { timeZone: "UTC", ...parts });
const nameOf = (holiday) => (language === "ja" ? holiday.name : holiday.name_en);
const classOf = (holiday) => `${holiday.kind}${holiday.projected ? " projected" : ""}`;

function monthCard(year, month, holidays) {
  const first = Date.UTC(year, month, 1);
  const cells = Array(new Date(first).getUTCDay()).fill("");
  let workingDays = 0;
  for (let time = first; time < Date.UTC(year, month + 1, 1); time += DAY) {
    const date = new Date(time);
    const holiday = holidays.get(date.toISOString().slice(0, 10));
    const number = String(date.getUTCDate());
    cells.push(holiday ? make("span", { class: `day ${classOf(holiday)}`, title: nameOf(holiday) }, number) : number);
    if (!holiday && date.getUTCDay() % 6 !== 0) workingDays += 1;
  }
  const week = (cell) => make("tr", {}, Array.from({ length: 7 }, (_, day) => cell(day)));
  const weeks = Array.from({ length: 6 }, (_, row) => week((day) => make("td", {}, cells[7 * row + day])));
  const weekdays = week((day) => make("th", {}, dateText(A_SUNDAY + day * DAY, { weekday: "narrow" })));
  return make("div", { class: "card" },
    make("h2", {}, dateText(first, { month: "long" }), make("small", {}, text("workingDays", workingDays))),
    make("table", {}, weekdays, weeks));
}

export function draw() {
  const year = Number(byId("year").value);
  const route = `v1/holidays?from=${year}`;
  byId("holidays-csv").href = `${route}&format=csv`;
  byId("holidays-ics").href = `${route}&format=ics`;
  show("calendar", () => getJson(route), (holidays) => {
    const byDate = new Map(holidays.map((holiday) => [holiday.date, holiday]));
    byId("months").replaceChildren(...Array.from({ length: 12 }, (_, month) => monthCard(year, month, byDate)));
    byId("kinds").replaceChildren(...KINDS.map(legendEntry));
    const rows = holidays.map((holiday) => [
      dateText(Date.parse(holiday.date), { month: "short", day: "numeric", weekday: "short" }),
      make("span", {}, make("span", { class: `dot ${classOf(holiday)}`, title: text(holiday.kind) }), nameOf(holiday)),
    ]);
    byId("holiday-list").replaceChildren(dataTable([text("date"), text("holiday")], rows));
  });
}

export function setUp() {
  const year = byId("year");
  year.value = new Date().getFullYear();
  year.addEventListener("change", draw);
  for (const [id, step] of [["previous-year", -1], ["next-year", 1]]) {
    byId(id).addEventListener("click", () => {
      year.stepUp(step);
      draw();
    });
  }
}
