// The desk: asks the server, shows its answer, and keeps the lookup in the address so that it can be shared.

import { startDrawing } from "./desk-drawing.js";
import { DeskMap } from "./desk-map.js";

const FIELDS = ["q", "datum", "on"];
// A longer lookup goes in the fragment, which no server has to accept.
const LONGEST_QUERY = 300;
const AFTER_LOGIN = "#resume", KEPT = "desk lookup";

const byId = (id) => document.getElementById(id);
const form = byId("question"), { q: text, datum, on, file, whole } = form.elements;
const desk = new DeskMap(byId("map"));
let asking;

const typed = () => new URLSearchParams([...new FormData(form)].filter(([, value]) => value.trim?.()));

function addressOf(lookup) {
  const query = String(lookup);
  return query ? `/${query.length > LONGEST_QUERY ? "#" : "?"}${query}` : "/";
}

async function ask({ keepView = false, remember = true } = {}) {
  asking?.abort();
  const { signal } = (asking = new AbortController()), lookup = typed();
  byId("answer").setAttribute("aria-busy", "true");
  try {
    const response = await fetch("/desk/answer", { method: "POST", body: file.files.length ? new FormData(form) : lookup, signal });
    // The same escaped template as in the page itself.
    const answer = new DOMParser().parseFromString(await response.text(), "text/html").getElementById("answer");
    if (!answer) throw new Error(response.statusText);
    byId("answer").replaceWith(answer);
    answer.parentElement.scrollTop = 0;
    if (String(typed()) !== String(lookup)) holdActions();
    const address = addressOf(lookup), isNew = address !== location.pathname + location.search + location.hash;
    history[remember && isNew ? "pushState" : "replaceState"](null, "", address);
    show(keepView);
  } catch {
    if (signal.aborted) return;
    // The last answer must not pass for the answer to this.
    byId("answer").replaceChildren();
    desk.shapes.show([]);
    desk.found.show([]);
    fail();
  }
}

/** After an edit, a draft, a link or a report would be of the text as it was before. */
function holdActions() {
  byId("answer").querySelector(".actions")?.setAttribute("inert", "");
}

function fail() {
  Object.assign(byId("failure"), { textContent: form.dataset.failure, hidden: false });
}

function show(keepView) {
  const answer = byId("answer"), rows = [...answer.querySelectorAll("[data-panel]")];
  const hits = rows.map((row) => ({ name: row.dataset.panel, isNear: row.parentElement.id === "near" }));
  byId("failure").hidden = true;
  byId("outcome").textContent = [...answer.querySelectorAll("h2")].map((each) => each.textContent).join(". ");
  const language = byId("language");
  language.search = `${location.search.replace(/[?&]lang=\w*/, "").slice(1)}&lang=${language.lang}`;
  language.hash = location.hash;
  desk.show(JSON.parse(answer.dataset.drawing), hits, keepView).then(() => (answer.dataset.drawn = ""), fail);
}

function askFromAddress() {
  const fragment = location.hash === AFTER_LOGIN ? sessionStorage.getItem(KEPT) : location.hash.slice(1);
  const lookup = new URLSearchParams(fragment || location.search);
  for (const name of FIELDS) form.elements[name].value = lookup.get(name) ?? "";
  whole.checked = lookup.has("whole");
  file.value = "";
  ask({ remember: false });
}

const hasLookupInFragment = () => location.hash === AFTER_LOGIN || /^#(q|datum|on)=/.test(location.hash);

async function share(button) {
  try {
    await navigator.clipboard.writeText(location.href);
    button.textContent = button.dataset.copied;
  } catch {
    button.textContent = button.dataset.refused;
  }
}

function light({ type, target }) {
  const row = type === "pointerover" || type === "focusin" ? target.closest("[data-panel]") : null;
  desk.light(row?.dataset.panel, row?.querySelector("a").textContent);
}

form.addEventListener("submit", (event) => {
  if (event.submitter?.hasAttribute("formaction")) return; // A bulletin's report.
  event.preventDefault();
  ask();
});
// Files and a typed lookup take each other's place.
file.addEventListener("change", () => {
  text.value = "";
  ask();
});
text.addEventListener("input", () => (file.value = ""));
text.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  if (text.value.includes("\n") && !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  ask();
});
form.addEventListener("input", ({ inputType }) => {
  holdActions();
  if (inputType === "insertFromPaste") ask();
});
for (const option of [datum, on, whole]) option.addEventListener("change", () => ask({ keepView: true }));
for (const type of ["pointerover", "pointerleave", "focusin", "focusout"]) {
  byId("answer").parentElement.addEventListener(type, light);
}
document.addEventListener("click", (event) => {
  const chosen = event.target.closest("a, button");
  if (chosen?.id === "share") share(chosen);
  if (chosen?.dataset.ask) {
    event.preventDefault();
    text.value = chosen.dataset.ask;
    file.value = "";
    text.focus();
    ask();
  }
  if (chosen?.pathname === "/login") {
    sessionStorage.setItem(KEPT, typed());
    chosen.search = new URLSearchParams({ next: `/${AFTER_LOGIN}` });
  }
});
addEventListener("popstate", () => (!location.hash || hasLookupInFragment()) && askFromAddress());
startDrawing(desk.map, (words) => {
  text.value = words;
  file.value = "";
  datum.value = ""; // The map is on WGS 84.
  ask({ keepView: true });
});

if (hasLookupInFragment()) askFromAddress();
else show(false);
