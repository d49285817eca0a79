import { bandsOf } from "./bands.js";
import { counted, duration, printable } from "../wording.js";
import { section } from "./details.js";
import { button, element } from "./dom.js";
import { legend, recordTable } from "./holdings.js";
import { laneClass } from "./run-index.js";
import type { Place, View } from "./view.js";

const MAX_RECORDS = 30;
const MAX_CHAINS = 40;
const CHAIN_TAIL = 5;

/** The faults in force, each chain, and who holds which op, just after an event. */
export function stateAt(view: View, place: Place): HTMLElement {
  const { index, event } = place;
  const { run } = index;
  const committed = [...run.records.keys()].filter((record) => run.records[record].commit <= event);
  const latest = committed.slice(-MAX_RECORDS).reverse();
  const faults = bandsOf(run)
    .filter(({ from, to }) => from <= event && event < to)
    .map(({ from, tone }) => {
      const { text, lane } = run.events[from];
      const label = tone === "down" ? `${index.laneName(lane)} is down` : text;
      return button({ class: `fault ${tone}` }, () => view.follow({ index, event: from }), printable(label));
    });
  const holdingsTitle =
    committed.length > latest.length
      ? `Who holds the latest ${latest.length} of ${counted(committed.length, "record")}`
      : "Who holds which op";
  return element(
    "article",
    {},
    element("h2", {}, `After event ${event}, at ${duration(run.events[event].atUs)}`),
    element("p", { class: "facts" }, "Select another event, or drag along the strip, to move through time."),
    section("In force", faults.length > 0 && element("div", { class: "faults" }, ...faults)),
    section("Source chains", committed.length > 0 && element("div", {}, ...chains(view, place, committed))),
    section(holdingsTitle, latest.length > 0 && element("div", {}, legend(), recordTable(view, place, latest))),
  );
}

function chains(view: View, { index }: Place, committed: readonly number[]): HTMLElement[] {
  const { records, events } = index.run;
  const byCell = new Map<string, number[]>();
  for (const record of committed) {
    const cell = records[record].author + records[record].dna;
    if (!byCell.get(cell)?.push(record)) byCell.set(cell, [record]);
  }
  const hasManyDnas = new Set([...byCell.values()].map(([first]) => records[first].dna)).size > 1;
  const laneOf = ([first]: number[]): number => events[records[first].commit].lane ?? 0;
  const ordered = [...byCell.values()].sort((a, b) => laneOf(a) - laneOf(b));
  return ordered.slice(0, MAX_CHAINS).map((chain) => {
    const { author, dna } = records[chain[0]];
    const links = chain.slice(-CHAIN_TAIL).map((record) => {
      const { seq, name, commit } = records[record];
      return button(
        {},
        () => view.follow({ index, event: commit }),
        element("small", {}, String(seq)),
        printable(name),
      );
    });
    const title = index.nameOf(author) + (hasManyDnas ? ` in ${index.nameOf(dna)}` : "");
    const earlier =
      chain.length > CHAIN_TAIL && element("span", { class: "remark" }, `${chain.length - CHAIN_TAIL} earlier`);
    return element(
      "div",
      { class: `chain ${laneClass(laneOf(chain))}` },
      element("span", { class: "who" }, printable(title)),
      element("div", {}, earlier, ...links),
    );
  });
}
