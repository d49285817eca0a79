// The page for a whole network: every player's UI, the controls for faults, and the live trace.
import { element, liveTrace, printable, type LiveTrace } from "../../../trace/viewer/index.js";
import { playerCard } from "./card.js";
import { controlBar } from "./controls.js";
import { divider } from "./divider.js";
import type { Ask, Part } from "./parts.js";
import { FEED_PATH, type Feed, type NetworkState, type News } from "./state.js";

const MAX_COLUMNS = 4;
const FAVICON =
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 1 16 16" fill="none" stroke="#3b76f0" stroke-width="2.3" ' +
  'stroke-linecap="round"><path d="M2 12a6 6.5 0 0 1 12 0M8 11.2v.1"/></svg>';

const stage = element("div", { class: "stage" });
const drawer = element("div", { class: "drawer" });
const notice = element("p", { class: "news", role: "status", hidden: "" });
let parts: Part[] | undefined;
let trace: LiveTrace | undefined;
let lastNews = "";
let hasEnded = false;

const ask: Ask = async (method, params = {}) => {
  try {
    const response = await fetch("/", {
      method: "POST",
      body: JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }),
    });
    const { error } = await response.json();
    if (error) throw error;
  } catch (error) {
    announce({ text: (error as Error).message, isError: true });
  }
};

document.head.append(element("link", { rel: "icon", href: `data:image/svg+xml,${encodeURIComponent(FAVICON)}` }));
notice.addEventListener("click", () => (notice.hidden = true));
notice.addEventListener("animationend", () => (notice.hidden = true));

const feed = new EventSource(FEED_PATH);
listen("state", (state) => {
  for (const part of (parts ??= layOut(state))) part.update(state);
  if (state.news && JSON.stringify(state.news) !== lastNews) announce(state.news);
  lastNews = JSON.stringify(state.news);
});
listen("trace", (run) => {
  if (trace) trace.update(run);
  else drawer.append((trace = liveTrace(run)).element);
});
feed.addEventListener("error", () => {
  if (!hasEnded)
    announce({ text: "The network has ended. This page loads again when a new one starts.", isError: true });
  hasEnded = true;
  document.body.classList.add("ended");
});
feed.addEventListener("open", () => hasEnded && location.reload());

function listen<Kind extends keyof Feed>(kind: Kind, listener: (content: Feed[Kind]) => void): void {
  feed.addEventListener(kind, ({ data }) => listener(JSON.parse(data)));
}

function layOut(state: NetworkState): Part[] {
  const { title, players } = state;
  document.title = `${printable(title)} · Fermata`;
  const bar = controlBar(state, ask, (zoom) => stage.style.setProperty("--zoom", String(zoom)));
  const cards = players.map((player, lane) => playerCard(player, lane, ask));
  const columns = players.length <= 3 ? players.length : Math.min(MAX_COLUMNS, Math.ceil(players.length / 2));
  stage.style.setProperty("--columns", String(columns));
  stage.append(...cards.map((card) => card.element));
  const kind = players[0].uiUrl ? "app" : "app without-ui";
  document.body.append(element("div", { class: kind }, bar.element, stage, divider(drawer), drawer), notice);
  return [bar, ...cards];
}

function announce({ text, isError }: News): void {
  notice.textContent = text;
  notice.classList.toggle("bad", isError);
  notice.hidden = false;
}
