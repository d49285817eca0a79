import { button, counted, element, icon, laneClass, shortHash } from "../../../trace/viewer/index.js";
import { control, type Ask, type Part } from "./parts.js";
import type { NetworkState, PlayerState } from "./state.js";

/** What a launcher's window may do without being a frame. */
const FRAME_PERMISSIONS = "camera; microphone; display-capture; clipboard-read; clipboard-write; fullscreen";

/** One player: its UI, under the controls for its own faults. */
export function playerCard({ name, uiUrl, adminPort, appPort }: PlayerState, lane: number, ask: Ask): Part {
  const hold = control("hold", ({ faults }) =>
    faults.held.includes(name)
      ? {
          icon: "play",
          label: "Release",
          title: `Deliver the data held from ${name}`,
          act: () => ask("release", { player: name }),
          isOn: true,
        }
      : {
          icon: "pause",
          label: "Hold data",
          title: `Let signals reach ${name}, but no records`,
          act: () => ask("hold", { player: name }),
        },
  );
  const partition = control("cut", (state) => {
    const apart = apartIn(state);
    const isOn = apart.includes(name);
    const side = isOn ? apart.filter((other) => other !== name) : [...apart, name];
    const act = (): unknown => ask("partition", { sides: side.length > 0 ? [side] : [] });
    if (isOn) return { icon: "cut", label: "Rejoin", title: `Let ${name} reach the others again`, act, isOn };
    const title = `Cut ${name} off from the others${apart.length > 0 ? `, together with ${apart.join(", ")}` : ""}`;
    return { icon: "cut", label: "Partition", title, act, isDisabled: side.length === state.players.length };
  });
  const power = control("down", ({ faults }) =>
    faults.down.includes(name)
      ? {
          icon: "power",
          label: "Start",
          title: `Start ${name} again, with the same data`,
          act: () => ask("start", { player: name }),
          isOn: true,
        }
      : { icon: "power", label: "Stop", title: `Kill ${name}'s conductor`, act: () => ask("crash", { player: name }) },
  );
  const controls = [hold, partition, power];
  const status = element("span", { class: "status" });
  const bar = element(
    "div",
    { class: "bar" },
    element("h2", { class: "who" }, name),
    status,
    ...controls.map((one) => one.element),
  );
  const card = element("section", { class: `card ${laneClass(lane)}`, "aria-label": name }, bar);
  if (uiUrl) showUi(name, uiUrl, card, bar);
  else card.append(element("p", { class: "ports facts" }, `Admin port ${adminPort} · App port ${appPort}`));

  return {
    element: card,
    update(state) {
      for (const part of controls) part.update(state);
      const [tone, text] = conditionOf(state.players[lane], state);
      card.dataset.condition = tone;
      Object.assign(status, { textContent: text, title: state.players[lane].agent });
    },
  };
}

function showUi(name: string, url: string, card: HTMLElement, bar: HTMLElement): void {
  const frame = element("iframe", { src: url, name, title: `${name}'s UI`, allow: FRAME_PERMISSIONS, loading: "lazy" });
  const labelled = (label: string): Record<string, string> => ({ class: "plain", title: label, "aria-label": label });
  bar.append(
    button(labelled(`Reload ${name}'s UI`), () => (frame.src = url), icon("reload")),
    element("a", { ...labelled(`Open ${name}'s UI in a tab`), href: url, target: "_blank" }, icon("open")),
  );
  card.append(element("div", { class: "window" }, frame));
}

/** The gravest of a player's faults, as a tone and in words. */
function conditionOf({ name, agent, heldRecords }: PlayerState, state: NetworkState): [tone: string, text: string] {
  const { down, held, partition } = state.faults;
  if (down.includes(name)) return ["down", "Stopped"];
  const side = partition.find((names) => names.includes(name));
  if (side && apartIn(state).includes(name)) {
    const others = side.filter((other) => other !== name);
    return ["cut", others.length > 0 ? `Cut off with ${others.join(", ")}` : "Cut off"];
  }
  if (held.includes(name)) return ["hold", heldRecords > 0 ? `${counted(heldRecords, "record")} held` : "Holding data"];
  return ["calm", shortHash(agent)];
}

/** The page makes one side, which is cut off from the rest. Of several sides, the first stands for the rest. */
function apartIn({ faults: { partition } }: NetworkState): string[] {
  return partition.slice(partition.length > 1 ? 1 : 0).flat();
}
