import { byId, card, dataTable, getJson, make, show } from "./dom.js";
import { causeText, text } from "./texts.js";

const EXAMPLE = "kisetsu sets publish production td2 jp-holiday --span 2018-01:2027-12 --window 2018-01:2025-12";

function versionRow(info) {
  const route = `v1/sets/${encodeURIComponent(info.name)}/versions/${info.version}`;
  const links = Object.entries({ dat: "holi.dat", regression: "regression{}", csv: "CSV" }).map(([format, label]) =>
    make("a", { href: `${route}?format=${format}` }, label));
  const hash = make("code", { title: info.content_hash }, info.content_hash.slice(0, 8));
  const published = make("span", { title: info.published_at }, new Date(info.published_at).toLocaleDateString("sv"));
  return [String(info.version), info.span, info.columns.join(", "), published, info.note, hash, make("span", {}, links)];
}

function comparison(name, versions) {
  const holder = make("div", { class: "changes" });
  const pick = (label, chosen) => {
    const select = make("select", { "aria-label": text(label), change: compare },
      versions.map(({ version }) => make("option", { value: version }, `${text("version")} ${version}`)));
    select.value = chosen;
    return select;
  };
  const [older, newer] = [pick("older", versions.length - 1), pick("newer", versions.length)];
  const route = () => `v1/set-changes?${new URLSearchParams({ old: `${name}@${older.value}`, new: `${name}@${newer.value}` })}`;

  async function compare() {
    const asked = route();
    const content = await getJson(asked).then(
      (changes) => changes.length
        ? dataTable(["period", "column", "before", "after", "cause"].map((key) => text(key)),
            changes.map((change) => [change.period, change.column, change.old, change.new, causeText(change.cause)]))
        : make("p", {}, text("same")),
      (error) => make("p", { class: "warning" }, text("refused") + error.message));
    if (asked === route()) holder.replaceChildren(content);
  }
  compare();
  return [make("div", { class: "actions compare" }, make("strong", {}, text("differences")), older, "→", newer), holder];
}

function setCard(name, versions, stale) {
  const header = ["version", "span", "column", "published", "note", "hash", "download"].map((key) => text(key));
  return card([name, stale && make("span", { class: "badge" }, text("stale"))], [],
    stale && make("p", { class: "warning" }, text("staleBecause") + causeText(stale.cause)),
    dataTable(header, versions.map(versionRow).reverse()),
    versions.length > 1 ? comparison(name, versions) : null);
}

export function draw() {
  show("sets", () => Promise.all([getJson("v1/sets"), getJson("v1/stale-sets")]), ([all, stale]) => {
    const cards = [...new Set(all.map((info) => info.name))].map((name) =>
      setCard(name, all.filter((info) => info.name === name), stale.find((entry) => entry.name === name)));
    const empty = make("div", { class: "card empty" }, make("p", {}, text("noSets")), make("code", {}, EXAMPLE));
    byId("set-list").replaceChildren(...(cards.length ? cards : [empty]));
  });
}

export function setUp() {}
