// The desk: asks the server, shows its answer, and keeps the lookup in the address so that it can be shared.

import { grow, jumpTo, unasked } from "./desk-box.js";
import { DeskMap } from "./desk-map.js";
import { ShapeEditor } from "./shape-editor.js";
import { NoticeText } from "./shape-editor/notice.js";
import { rounded, written } from "./shape-editor/positions.js";

const FIELDS = ["q", "datum", "on"];
// A longer lookup goes in the fragment, which no server has to accept.
const LONGEST_QUERY = 300;
const AFTER_LOGIN = "#resume", KEPT = "desk lookup";

const byId = (id) => document.getElementById(id);
const form = byId("question"), { q: text, datum, on, file, whole } = form.elements;
const desk = new DeskMap(byId("map"));
const editor = new ShapeEditor(new NoticeText(text, isMereLookup), desk.map, {
  onChange: () => ask({ keepView: true }),
  onIdleClick(position) {
    if (!isMereLookup() || file.files.length) return editor.say(editor.words.kept);
    datum.value = ""; // The map is on WGS 84.
    put((clicked = written(position, 3)));
    ask({ keepView: true });
  },
});
byId("surveys").addEventListener("change", (event) => {
  event.stopPropagation(); // It is no part of the question.
  const box = event.target;
  desk.showSurveys(() => box.checked).catch(() => (box.checked = false));
});
let asking, clicked, isPasted = false;

/** Whether the map may take the box: it holds a position or a name that was not pasted, and that Back restores. */
function isMereLookup() {
  const words = text.value.trim();
  return !words || words === clicked || (!isPasted && words === byId("answer").dataset.lookup);
}

function put(words) {
  [text.value, file.value, isPasted] = [words, "", false];
  grow(text);
  editor.say();
  editor.refresh();
}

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
    if (!keepView) answer.parentElement.scrollTop = 0;
    const address = addressOf(lookup), isNew = address !== location.pathname + location.search + location.hash;
    unasked.forget(lookup);
    if (remember && isNew) history.pushState({ isPasted }, "", address);
    else history.replaceState({ ...history.state, isPasted }, "", address);
    if (String(typed()) !== String(lookup)) {
      holdActions();
      unasked.set(typed());
    }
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
  for (const each of byId("answer").querySelectorAll(".actions, form")) each.inert = true;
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
  const lookup = new URLSearchParams(unasked.get() ?? (fragment || location.search));
  for (const name of FIELDS) form.elements[name].value = lookup.get(name) ?? "";
  whole.checked = lookup.has("whole");
  put(text.value);
  isPasted = Boolean(history.state?.isPasted);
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
// Files take the place of a mere lookup. Any other text stays, and is read with them.
file.addEventListener("change", () => {
  if (isMereLookup()) text.value = "";
  grow(text);
  editor.refresh();
  ask();
});
for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    byId("main").classList.toggle("dropping", type === "dragover");
    if (type !== "drop") return;
    file.files = event.dataTransfer.files;
    file.dispatchEvent(new Event("change"));
  });
}
text.addEventListener("input", ({ inputType }) => {
  file.value = "";
  isPasted = Boolean(text.value) && (isPasted || /^insertFrom/.test(inputType));
  grow(text);
});
addEventListener("resize", () => grow(text));
text.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  if (text.value.includes("\n") && !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  ask();
});
form.addEventListener("input", ({ inputType }) => {
  holdActions();
  unasked.set(typed());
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
    put(chosen.dataset.ask);
    text.focus();
    ask();
  }
  if (chosen?.dataset.unread) {
    event.preventDefault();
    jumpTo(text, chosen.dataset.unread, Number(chosen.dataset.earlier));
  }
  if (chosen?.pathname === "/login") {
    sessionStorage.setItem(KEPT, typed());
    chosen.search = new URLSearchParams({ next: `/${AFTER_LOGIN}` });
  }
});
addEventListener("popstate", () => (!location.hash || hasLookupInFragment()) && askFromAddress());
desk.map.on("mousemove", ({ latlng: { lat, lng } }) => (byId("pointer").textContent = written(rounded({ lat, lon: lng }), 3)));

byId("map").before(editor.tools);
byId("vertices").append(editor.panel);
text.focus({ preventScroll: true });
// What was typed before this script came is not to be overwritten.
if (text.value !== text.defaultValue) unasked.set(typed());
if (hasLookupInFragment() || unasked.get() !== null) askFromAddress();
else {
  put(text.value);
  isPasted = Boolean(history.state?.isPasted);
  show(false);
}
