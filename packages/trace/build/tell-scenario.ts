import { firstLine } from "../wording.js";
import type { Draft, Tellers } from "./draft.js";

type Told =
  | `node-${"up" | "down"}`
  | `fault-${"began" | "ended"}`
  | "cell-started"
  | "player"
  | "wait"
  | "wait-ended"
  | "failure";

/** What the test does to the network, and what it waits for. */
export function scenarioTellers(draft: Draft): Tellers<Told> {
  const { eventOf, events } = draft;
  const waitedFor = new Map<number, string>();

  return {
    player: ({ name, agent }) => draft.add({ kind: "player", text: `joins as ${name}`, data: { agent } }),
    "cell-started": ({ cell, dnaName }) =>
      draft.add({ kind: "cell", text: `starts its ${dnaName} cell`, data: { ...cell } }),
    "node-up"() {
      const down = eventOf.get(`down ${draft.entry.node}`);
      draft.end(down, { kind: "up", text: down === undefined ? "starts" : "starts again" });
    },
    "node-down"({ how }) {
      const text = how === "crashed" ? "crashes" : "shuts down";
      eventOf.set(`down ${draft.entry.node}`, draft.add({ kind: "down", via: how, text }));
    },
    "fault-began"({ fault, kind, name, nodes }) {
      const lanes = nodes?.map((node) => draft.lane(node));
      const index = draft.add({ kind: "fault", via: kind, text: draft.text(name), lanes });
      eventOf.set(`fault ${fault}`, index);
      draft.faultOfRule.set(name, index);
    },
    "fault-ended"({ fault }) {
      const began = eventOf.get(`fault ${fault}`);
      if (began === undefined || events[began].end !== undefined) return;
      const { via, text, lanes } = events[began];
      draft.end(began, { kind: "fault-end", via, text: `${text} ends`, lanes });
    },
    wait({ id, what, site }) {
      waitedFor.set(id, draft.text(what));
      eventOf.set(`wait ${id}`, draft.add({ kind: "wait", text: `waits for ${waitedFor.get(id)}`, site }));
    },
    "wait-ended"({ id, ...event }) {
      const error = event.error === undefined ? undefined : draft.text(event.error);
      const outcome = error === undefined ? "is over" : `fails: ${firstLine(error)}`;
      const text = `the wait for ${waitedFor.get(id) ?? "something"} ${outcome}`;
      draft.end(eventOf.get(`wait ${id}`), { kind: "wait-end", text, error });
    },
    failure({ message, site }) {
      const error = draft.text(message);
      draft.add({ kind: "failure", text: firstLine(error), error, site });
    },
  };
}
