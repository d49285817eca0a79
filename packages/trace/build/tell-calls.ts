import type { CommittedRecord, ConductorEvent } from "../../conductor/index.js";
import type { LogEvent } from "../events.js";
import { LEFT_OUT, type Disguise, type Json } from "../format.js";
import { recordName } from "../names.js";
import { counted, firstLine, listed } from "../wording.js";
import type { Draft, Tellers } from "./draft.js";

type ClientCall = Extract<LogEvent, { type: "client-call" }>;
type Told = "client-call" | "client-call-ended" | "call-started" | "call-ended" | "commit" | "signal" | "log" | "get";

/** What zomes do, and the test's calls to them. */
export function callTellers(draft: Draft): Tellers<Told> {
  const { eventOf, names } = draft;
  const unstarted = new Map<number, ClientCall & { node: string | null }>();
  const functionOf = new Map<string, string>();
  const startOf = (call: string | undefined): number | undefined => eventOf.get(`call ${call}`);

  function takeClientCall(zome: string, fn: string): ClientCall | undefined {
    for (const call of unstarted.values()) {
      if (call.node !== draft.entry.node || call.zome !== zome || call.fn !== fn) continue;
      unstarted.delete(call.id);
      return call;
    }
    return undefined;
  }

  return {
    "client-call": (event) => unstarted.set(event.id, { ...event, node: draft.entry.node }),

    // A call that reached its zome has been told already.
    "client-call-ended"({ id, error }) {
      const call = unstarted.get(id);
      unstarted.delete(id);
      if (!call || error === undefined) return;
      const told = draft.text(error);
      const text = `cannot call ${call.zome}/${call.fn}: ${firstLine(told)}`;
      draft.add({ kind: "call", via: "client", text, error: told, site: call.site });
    },

    "call-started"(event) {
      const { call, origin, zome, fn, payload } = event;
      const content = payload.length > 0 ? draft.content(payload) : undefined;
      const isCallback = origin === "init" || origin === "post_commit";
      const shown = !content || content.data === null || isCallback ? "" : content.preview;
      const causes = [
        origin === "post_commit" ? eventOf.get(`commit ${event.cell.agent}${event.cell.dna}`) : undefined,
        eventOf.get(`delivery ${event.message}`),
        startOf(event.parent),
      ];
      const index = draft.add({
        kind: "call",
        via: origin,
        text: `${origin === "client" || origin === "zome" ? "calls" : origin === "rehearsal" ? "tries" : "runs"} ${zome}/${fn}(${shown})`,
        data: content?.data,
        disguises: content?.disguises,
        records: content?.records,
        causes,
        site: origin === "client" ? takeClientCall(zome, fn)?.site : undefined,
      });
      eventOf.set(`call ${call}`, index);
      functionOf.set(call, fn);
    },

    "call-ended"({ call, result, error }) {
      const began = startOf(call);
      const fn = functionOf.get(call) ?? "a call";
      const via = began === undefined ? undefined : draft.events[began].via;
      const causes = [eventOf.get(`miss ${call}`)];
      if (error !== undefined) {
        const told = draft.text(error);
        return draft.end(began, { kind: "return", via, causes, text: `${fn} fails: ${firstLine(told)}`, error: told });
      }
      const content = result && result.length > 0 ? draft.content(result) : undefined;
      const text = content ? `${fn} returns ${content.preview}` : `${fn} returns`;
      const { data, disguises, records } = content ?? {};
      return draft.end(began, { kind: "return", via, causes, text, data, disguises, records });
    },

    commit({ call, cell, records }) {
      const indices = draft.recordsOf(records.map(({ hash }) => hash));
      const index = draft.add({
        kind: "commit",
        text: `commits ${listed(
          records.map((record) => `${recordName(record)} #${record.action.seq}`),
          3,
        )}`,
        records: indices,
        ops: records.flatMap(({ ops }) => ops.map(({ hash }) => draft.op(hash))),
        data: records.length === 1 ? recordData(draft, records[0]) : records.map((record) => recordData(draft, record)),
        disguises: records.flatMap(({ entry }, at) =>
          (entry ? draft.content(entry).disguises : []).map(([form, ...path]): Disguise => [
            form,
            ...(records.length === 1 ? [] : [at]),
            "entry",
            ...path,
          ]),
        ),
        causes: [startOf(call)],
      });
      for (const record of indices) if (draft.records[record].commit < 0) draft.records[record].commit = index;
      eventOf.set(`commit ${cell.agent}${cell.dna}`, index);
    },

    signal({ call, payload }) {
      const { data, disguises, preview, records } = draft.content(payload);
      draft.add({ kind: "signal", text: `emits ${preview}`, data, disguises, records, causes: [startOf(call)] });
    },

    log({ call, zome, level, message }) {
      const data = draft.text(message);
      draft.add({ kind: "log", via: level, text: `${zome} logs: ${firstLine(data)}`, data, causes: [startOf(call)] });
    },

    get(event) {
      const { call, fn, hash, found, askedNetwork } = event;
      const index = draft.add({
        kind: "get",
        via: fn,
        text: `${fn} ${outcomeOf(event, names.label(hash))}${askedNetwork ? ", asking the network" : ""}`,
        asked: { hash, found, askedNetwork },
        records: draft.recordsOf([hash]),
        causes: [startOf(call)],
      });
      if (found === 0) eventOf.set(`miss ${call}`, index);
    },
  };
}

function outcomeOf({ fn, found }: Extract<ConductorEvent, { type: "get" }>, label: string): string {
  if (fn.includes("links")) return `finds ${counted(found, "link")} on ${label}`;
  return `${found > 0 ? "finds" : "misses"} ${label}`;
}

function recordData(draft: Draft, { hash, action, entry }: CommittedRecord): Json {
  const shown: { [field: string]: unknown } = { ...action };
  if (action.type === "CreateLink") shown.tag = draft.plain(action.tag);
  // A membrane proof is often an invitation that lets anyone in.
  if (action.type === "AgentValidationPkg" && action.membraneProof) shown.membraneProof = LEFT_OUT;
  return { ...(entry && { entry: draft.content(entry).data }), hash, action: shown as Json };
}
