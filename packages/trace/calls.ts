import { hashToBytes, type Hash } from "../protocol/index.js";
import { LEFT_OUT, type Disguise, type Json, type Run, type Trace, type TraceEvent } from "./format.js";
import { isHashText } from "./wording.js";

/**
 * A zome function's run, with its values in the forms that they had. A part that the trace did not keep is undefined,
 * and one that it shows in another form is a stand-in of the right type, such as empty bytes.
 */
export interface TracedCall {
  /** "zome/function" */
  name: string;
  input: unknown;
  /** Absent unless it succeeded. */
  outcome?: { result: unknown };
  signals: unknown[];
  entries: { zomeIndex: number; entryIndex: number; value: unknown }[];
  /** The hashes of the actions that it committed, and of their entries. */
  records: { hash: string; entryHash?: string }[];
  /** Of a call that a test made: the run that it was part of, and the key of the player who made it. */
  client?: { run: Run; agent: string };
}

const STAND_INS: Record<Disguise[0], (shown: Json) => unknown> = {
  bytes: () => new Uint8Array(),
  list: () => [0],
  text: (shown) => shown,
  number: Number,
  date: (shown) => new Date(String(shown)),
};

export function callsIn({ runs }: Trace): TracedCall[] {
  return runs.flatMap((run) => {
    const { events } = run;
    const calls = new Map<number | undefined, TracedCall>();
    for (const [index, event] of events.entries()) {
      const name = event.kind === "call" ? /^(?:calls|runs) (.+?\/.+?)\(/s.exec(event.text)?.[1] : undefined;
      if (name !== undefined)
        calls.set(index, {
          name,
          input: valueOf(event),
          signals: [],
          entries: [],
          records: [],
          client: clientOf(run, event),
        });
      const call = calls.get(event.causes?.[0]);
      if (!call) continue;
      if (event.kind === "return" && event.error === undefined) call.outcome = { result: valueOf(event) };
      if (event.kind === "signal") call.signals.push(valueOf(event));
      if (event.kind !== "commit") continue;
      call.entries.push(...[valueOf(event)].flat().flatMap(entryOf));
      call.records.push(...(event.records ?? []).map((record) => run.records[record]));
    }
    return [...calls.values()];
  });
}

function clientOf(run: Run, { via, lane }: TraceEvent): TracedCall["client"] {
  if (via !== "client" || lane === undefined) return undefined;
  const { name } = run.lanes[lane];
  const [agent = name] = run.names.find(([hash, known]) => known === name && hash.startsWith("uhCA")) ?? [];
  return { run, agent };
}

function entryOf(record: unknown): TracedCall["entries"] {
  const { entry: value, action } = Object(record);
  const { kind, zomeIndex, entryIndex } = Object(action?.entryType);
  return kind === "App" ? [{ zomeIndex, entryIndex, value }] : [];
}

function valueOf({ data, disguises = [] }: TraceEvent): unknown {
  const forms = new Map(disguises.map(([form, ...path]) => [JSON.stringify(path), form]));
  const restore = (shown: Json, path: (string | number)[]): unknown => {
    const form = forms.size > 0 ? forms.get(JSON.stringify(path)) : undefined;
    if (form) return STAND_INS[form](shown);
    if (typeof shown === "string") {
      if (shown === LEFT_OUT || /^…( \d+ more)?$/.test(shown)) return undefined;
      return isHashText(shown) ? hashToBytes(shown as Hash) : shown;
    }
    if (typeof shown !== "object" || shown === null) return shown;
    if (Array.isArray(shown)) return shown.map((item, index) => restore(item, [...path, index]));
    // With some of its fields left out, it would look like another type.
    if (Object.hasOwn(shown, "…")) return undefined;
    return Object.fromEntries(Object.entries(shown).map(([key, item]) => [key, restore(item, [...path, key])]));
  };
  return data === undefined ? undefined : restore(data, []);
}
