import * as adjust from "./adjust.js";
import * as calendar from "./calendar.js";
import { byId } from "./dom.js";
import * as regressors from "./regressors.js";
import * as sets from "./sets.js";
import { language, switchLanguage, text } from "./texts.js";

const VIEWS = new Map(Object.entries({ calendar, regressors, sets, adjust }));

function draw() {
  const view = VIEWS.has(location.hash.slice(1)) ? location.hash.slice(1) : "calendar";
  document.documentElement.lang = language;
  document.title = `${text(view)} · Kisetsu`;
  for (const element of document.querySelectorAll("[data-text]")) element.textContent = text(element.dataset.text);
  for (const element of document.querySelectorAll("[data-label]")) element.setAttribute("aria-label", text(element.dataset.label));
  for (const section of document.querySelectorAll("[data-view]")) section.hidden = section.dataset.view !== view;
  for (const link of document.querySelectorAll("nav a")) {
    if (link.hash === `#${view}`) link.setAttribute("aria-current", "page");
    else link.removeAttribute("aria-current");
  }
  VIEWS.get(view).draw();
}

for (const view of VIEWS.values()) view.setUp();
byId("language").addEventListener("click", () => {
  switchLanguage();
  draw();
});
window.addEventListener("hashchange", draw);
draw();
