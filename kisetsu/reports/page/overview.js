const overview = document.getElementById("overview");
const body = overview.querySelector("tbody");
const rows = [...body.rows];
const headings = [...overview.querySelectorAll("thead th")];
const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });

for (const [column, heading] of headings.entries()) {
  heading.addEventListener("click", () => {
    const was = heading.getAttribute("aria-sort");
    // A large number is a bad one, so those columns start from the top.
    const descending = was ? was === "ascending" : heading.classList.contains("number");
    const key = (row) => row.cells[column].dataset.key ?? row.cells[column].textContent;
    const compare = "numeric" in heading.dataset ? (a, b) => a - b : collator.compare;
    const filled = rows.filter((row) => key(row) !== "");
    filled.sort((a, b) => (descending ? -1 : 1) * compare(key(a), key(b)));
    body.append(...filled, ...rows.filter((row) => key(row) === ""));
    for (const other of headings) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", descending ? "descending" : "ascending");
  });
}

const filter = document.getElementById("filter");
const folded = (text) => text.normalize("NFKC").toLowerCase();
filter.hidden = false;
filter.addEventListener("input", () => {
  for (const row of rows) row.hidden = !folded(row.textContent).includes(folded(filter.value));
});
