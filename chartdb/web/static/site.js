// What every page has: a sign of long work, lists that sort, and care for what is typed and not yet saved.
const working = document.getElementById("working");
const MOST_PAGES = 200;
const parsed = (text) => new DOMParser().parseFromString(text, "text/html");

function tell(words, isBusy) {
  working.hidden = !words;
  working.querySelector("progress").hidden = !isBusy;
  working.querySelector("span").textContent = words;
}

async function download(address) {
  const started = Date.now();
  const timer = setInterval(() => tell(`${working.dataset.making} ${Math.round((Date.now() - started) / 1000)} s`, true), 400);
  try {
    const response = await fetch(address);
    const name = /filename\*=UTF-8''(.+)|filename="(.+)"/.exec(response.headers.get("content-disposition") ?? "");
    if (!name) {
      // A refusal, or a page that asks something first.
      location.assign(address);
      return;
    }
    const link = document.createElement("a");
    link.href = URL.createObjectURL(await response.blob());
    link.download = decodeURIComponent(name[1] ?? name[2]);
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    tell("");
  } catch {
    tell(working.dataset.failed);
  } finally {
    clearInterval(timer);
  }
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[download]");
  if (link?.origin !== location.origin || link.protocol === "blob:" || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  download(link.href);
});

for (const form of document.querySelectorAll("form[data-download]")) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const address = event.submitter?.getAttribute("formaction") ?? form.getAttribute("action");
    download(`${address}?${new URLSearchParams(new FormData(form, event.submitter))}`);
  });
}

// Sorting one page of a list would mislead, so the others are fetched first.
async function gather(table) {
  const pager = table.closest("section, main").querySelector("[data-pages]");
  if (!pager) return;
  const pages = Number(pager.dataset.pages);
  if (pages > MOST_PAGES) return tell(working.dataset.partly);
  const place = [...document.querySelectorAll("main table")].indexOf(table);
  const rows = [];
  for (let page = 1; page <= pages; page++) {
    tell(`${working.dataset.sorting} ${page} / ${pages}`, true);
    const address = new URL(pager.querySelector("a").href);
    address.searchParams.set("page", page);
    rows.push(...parsed(await (await fetch(address)).text()).querySelectorAll("main table")[place].tBodies[0].rows);
  }
  table.tBodies[0].replaceChildren(...rows);
  pager.remove();
  tell("");
}

const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });
const figureIn = (text) => (/^(1:)?[-+]?[\d,]+(\.\d+)?$/.test(text) ? Number(text.replace(/^1:|,/g, "")) : NaN);

async function sort(table, heading) {
  await gather(table);
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  const keyed = [...table.tBodies[0].rows].map((row) => [row.cells[heading.cellIndex]?.textContent.trim() ?? "", row]);
  keyed.sort(([a], [b]) => !a - !b || sign * (figureIn(a) - figureIn(b) || collator.compare(a, b)));
  table.tBodies[0].replaceChildren(...keyed.map(([, row]) => row));
  for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
}

for (const table of document.querySelectorAll("main table:has(thead):has(tbody tr + tr):not([data-fixed])")) {
  for (const heading of table.tHead.rows[0].cells) {
    if (!heading.textContent.trim()) continue;
    const button = Object.assign(document.createElement("button"), { type: "button", className: "sort" });
    button.append(...heading.childNodes);
    button.addEventListener("click", () => sort(table, heading));
    heading.append(button);
  }
}

function isChanged(field) {
  if (field.type === "checkbox") return field.checked !== field.defaultChecked;
  if (field.options) return field.selectedIndex !== Math.max(0, [...field.options].findIndex((each) => each.defaultSelected));
  return "defaultValue" in field && field.value !== field.defaultValue;
}

// The fields are asked each time, since Back and our own scripts fill them in with no event.
const watched = document.querySelector("[data-unsaved]");
if (watched) {
  const form = watched.closest("form");
  let isSending = false;
  const halfTyped = () => [...form.querySelectorAll("input")].find((field) => field.validity.customError);
  // A form that holds a refused attempt is unsaved from the start.
  const isUnsaved = () =>
    watched.dataset.unsaved === "yes" || Boolean(halfTyped()) || [...form.elements].some((field) => field.name && isChanged(field));
  const show = () => (watched.hidden = !isUnsaved());
  for (const event of ["input", "change"]) form.addEventListener(event, show);
  addEventListener("pageshow", () => {
    isSending = false;
    setTimeout(show);
  });
  addEventListener("beforeunload", (event) => !isSending && isUnsaved() && event.preventDefault());
  document.addEventListener("submit", (event) => {
    const saveFirst = event.target.querySelector("[data-save-first]");
    if (saveFirst && isUnsaved()) {
      event.preventDefault();
      saveFirst.hidden = false;
    }
    if (event.target === form && halfTyped()?.reportValidity() === false) event.preventDefault();
    isSending = event.target === form && !event.defaultPrevented;
  });
}

document.querySelector("[aria-invalid=true]")?.focus();
