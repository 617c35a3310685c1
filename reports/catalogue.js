// Shows one part of the catalogue at a time, and finds a chart. With no script, the page shows them all.
const parts = [...document.querySelectorAll(".part")];
const finder = document.querySelector(".finder");
const [menu, box, found] = finder.children;
const plain = (text) => text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
// The numerical index has every chart, also those on no map.
const charts = [...document.getElementById("index-1").parentElement.querySelectorAll("tbody tr")].map((row, at) => {
  row.id = `listed-${at}`;
  const words = [...row.cells].map((cell) => cell.textContent).filter(Boolean).join(" · ");
  return { words, key: plain(words), href: row.querySelector("a")?.hash ?? `#${row.id}` };
});

function turn() {
  const target = document.getElementById(location.hash.slice(1));
  const shown = target?.closest(".part") ?? parts[0];
  for (const part of parts) part.classList.toggle("away", part !== shown);
  menu.selectedIndex = parts.indexOf(shown);
  target?.scrollIntoView();
}

function search() {
  const words = plain(box.value).split(/\s+/).filter(Boolean);
  const isNumber = (chart) => chart.key.startsWith(`${words[0]} `);
  const matches = words.length ? charts.filter((chart) => words.every((word) => chart.key.includes(word))) : [];
  found.replaceChildren(...matches.sort((a, b) => isNumber(b) - isNumber(a)).map(({ words, href }) => {
    const item = document.createElement("li");
    item.append(Object.assign(document.createElement("a"), { textContent: words, href }));
    return item;
  }));
  if (words.length && !matches.length) found.append(Object.assign(document.createElement("li"), { textContent: found.dataset.none }));
}

menu.append(...parts.map((part) => new Option(part.querySelector("h2").textContent, part.querySelector("h2").id)));
menu.addEventListener("change", () => (location.hash = menu.value));
box.addEventListener("input", search);
box.addEventListener("keydown", ({ key }) => key === "Enter" && found.querySelector("a")?.click());
found.addEventListener("click", () => setTimeout(() => found.replaceChildren()));
addEventListener("hashchange", turn);
finder.hidden = false;
turn();
