// The neighbour explorer.
import { explain, json } from "./api.js";
import { byId, element, number, phrase, table } from "./view.js";

const LIMIT = 8;
/** Shown at once. The other categories overlap these, and wait behind "more". */
const MAIN = ["VARIANT", "SS", "SD", "MS", "SC3", "STROKES"];

let turn = 0;

/** Returns a function that looks up again. */
export function startNeighbors() {
  byId("explore").addEventListener("submit", (event) => {
    event.preventDefault();
    explore();
  });
  for (const id of ["script", "rank"]) byId(id).addEventListener("change", explore);
  explore();
  return explore;
}

async function explore() {
  const mine = ++turn;
  const [q, script, rank] = ["word", "script", "rank"].map((id) => byId(id).value.trim());
  const [found, problem] = await json("neighbors", { q, script, rank, limit: LIMIT }).then(
    (found) => [found, null],
    (problem) => [null, problem],
  );
  if (mine !== turn) return;
  byId("neighbors-status").replaceChildren(problem ? explain(problem) : "");
  byId("rank").hidden = !found?.misspellings;
  const nodes = found ? (found.misspellings ? misspellings(found) : neighbors(found)) : [];
  byId("neighbors").replaceChildren(...nodes);
}

function neighbors(found) {
  const groups = Object.entries(found.neighbors);
  const likeliest = ["likeliest", found.confusions.map((entry) => entry.character)];
  const list = (entries) => element("dl", ...entries.flatMap(group));
  const others = list(groups.filter(([name]) => !MAIN.includes(name)));
  return [
    list([likeliest, ...groups.filter(([name]) => MAIN.includes(name))]),
    element("details", phrase("more", [], "summary"), others),
  ];
}

function group([name, chars]) {
  const tiles = element("dd", ...chars.map(tile));
  tiles.lang = "zh";
  return [phrase(name, [], "dt"), tiles];
}

function tile(char) {
  const button = element("button.tile", char);
  button.addEventListener("click", async () => {
    byId("word").value = char;
    await explore();
    // The tile is gone now, and focus would fall to the top of the page.
    byId("neighbors").querySelector("button")?.focus({ preventScroll: true });
  });
  return button;
}

function misspellings(found) {
  const rows = found.misspellings.map((entry) => {
    const chars = [...entry.text].map((c, at) => (at === entry.position ? element("mark", c) : c));
    const tags = [...entry.categories.slice(0, 1), ...(entry.is_word ? ["anotherWord"] : [])];
    const categories = element("span.tags", ...tags.map((key) => phrase(key, [], "span.tag")));
    return [element("span.word", ...chars), categories, number(entry[found.rank])];
  });
  return [table([phrase("misspelling"), phrase("category"), found.rank.toUpperCase()], rows)];
}
