import { isDeepStrictEqual } from "node:util";
import { decode } from "@msgpack/msgpack";
import type { ProbeLine } from "../../../fixtures/probe/probe.js";
import type { Agent } from "../harness/agent.js";
import { hex, sha } from "../harness/bytes.js";
import { field, isRecord } from "../harness/fields.js";
import { Names } from "./names.js";

export type Json = null | boolean | number | string | Json[] | { [name: string]: Json };

/** The lists in `get_details`, which Holochain 0.6 takes from hash sets and 0.7 from queries without an order. */
const SETS = ["actions", "rejected_actions", "deletes", "updates"];
/** Below these fields, and in the `message` beside an `error`, a text is an error's. */
const ERRORS = ["Err", "error", "Host", "NetworkError"];
const LONGEST_BYTES = 128;
const LONGEST_TEXT = 1_500;

class Marked {
  constructor(
    readonly mark: "unordered" | "exact",
    readonly value: unknown,
  ) {}
}

/** For a list that Holochain takes from a hash set, or sorts by something random. */
export const unordered = (list: unknown): unknown => new Marked("unordered", list);
/** For bytes that must be the same in every run, such as the hash of a fixed entry. */
export const exact = (bytes: unknown): unknown => new Marked("exact", bytes);

/** What a case noted, and the types of its agents' actions, in a form that is the same in every run. */
export function normalise(notes: Map<string, unknown>, agents: Agent[], line: ProbeLine): Record<string, Json> {
  const chains = agents.flatMap((agent) => [...agent.chains]);
  const normaliser = new Normaliser(new Names(agents), line, chains);
  const normal = [...notes].map(([label, value]) => [label, normaliser.of(value)]);
  const types = chains.map(([name, items]) => [
    name,
    items
      .map(({ action }) => field(action, "type"))
      .slice(3)
      .join(" "),
  ]);
  return { ...Object.fromEntries(normal), "chains after genesis": normaliser.of(Object.fromEntries(types)) };
}

export const byContent = (list: Json[]): Json[] => list.toSorted((a, b) => (canonical(a) < canonical(b) ? -1 : 1));

const canonical = (value: Json): string =>
  JSON.stringify(value, (_, part) => (isRecord(part) ? Object.fromEntries(Object.entries(part).sort()) : part));

class Normaliser {
  readonly #signed = new Map<Json, Json>();

  constructor(
    private readonly names: Names,
    private readonly line: ProbeLine,
    chains: [string, Agent["chains"] extends Map<string, infer Items> ? Items : never][],
  ) {
    for (const { action, action_address, signature } of chains.flatMap(([, items]) => items)) {
      this.#signed.set(
        this.of(action_address),
        this.of({ hashed: { content: action, hash: action_address }, signature }),
      );
    }
  }

  of(value: unknown, isError = false): Json {
    if (value instanceof Marked) return this.#marked(value);
    if (value instanceof Uint8Array) return this.#bytes(value);
    if (typeof value === "string") return this.#text(value, isError);
    if (typeof value === "number") return this.names.ofTime(value) ?? value;
    if (this.line === "0.7" && isLinkDetails(value)) {
      // Its query for these has no order.
      return byContent(value.map(([link, deletes]) => [this.of(link), this.of(unordered(deletes))]));
    }
    if (Array.isArray(value))
      return (
        (isByteList(value) && this.names.ofBytes(Uint8Array.from(value))) || value.map((part) => this.of(part, isError))
      );
    return isRecord(value) ? this.#record(value, isError) : ((value ?? null) as Json);
  }

  #marked({ mark, value }: Marked): Json {
    if (mark === "exact" && value instanceof Uint8Array) return `0x${hex(value)}`;
    const normal = this.of(value);
    return Array.isArray(normal) ? byContent(normal) : normal;
  }

  #record(value: Record<string, unknown>, isError: boolean): Json {
    const isHostError =
      "line" in value && isRecord(value.error) && HOLOCHAIN_SOURCE.test(String(value.file ?? value.module_path));
    const fields = Object.entries(value).map(([name, part]): [string, Json] => {
      if (isHostError && name !== "error") return [name, `<${typeof part}>`];
      const isOfError = isError || ERRORS.includes(name) || (name === "message" && "error" in value);
      return [this.#text(name), this.of(SETS.includes(name) ? unordered(part) : part, isOfError)];
    });
    const normal = Object.fromEntries(fields);
    // A signed action that is just as its author's chain has it needs only its name.
    const name = isRecord(normal.hashed) ? normal.hashed.hash : null;
    return isDeepStrictEqual(this.#signed.get(name), normal) ? String(name).replace("<", "<signed ") : normal;
  }

  #bytes(bytes: Uint8Array): Json {
    const name = this.names.ofBytes(bytes);
    if (name !== undefined) return name;
    if (bytes.length > LONGEST_TEXT) return `<${bytes.length} bytes, SHA-256 ${hex(sha(256, bytes)).slice(0, 16)}>`;
    try {
      return { packed: this.of(decode(bytes)) };
    } catch {
      return bytes.length > LONGEST_BYTES
        ? `<${bytes.length} bytes, SHA-256 ${hex(sha(256, bytes)).slice(0, 16)}>`
        : `0x${hex(bytes)}`;
    }
  }

  #text(text: string, isError = false): string {
    const normal = (isError ? firstLineOf(text) : text)
      .replace(/(?<=Panic\(Id\(|task |msg_id: )\d+/g, "<a number>")
      .replace(/uhC[\w-]{50}/g, (hash) => this.names.ofBytes(Buffer.from(hash.slice(1), "base64url")) ?? hash)
      .replace(/\[(?:\d+, ){31,63}\d+\]/g, (list) => this.names.ofBytes(Uint8Array.from(JSON.parse(list))) ?? list)
      .replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/g, "<a time>")
      .replace(/(?:file|module_path): \\*"([^"\\]*)\\*", line: \d+/g, (place, file) =>
        HOLOCHAIN_SOURCE.test(file) ? "<a place in Holochain>" : place,
      )
      .replace(/[^\s"(]+:\d+(?=: [A-Z])/g, (place) =>
        HOLOCHAIN_SOURCE.test(place) ? "<a place in Holochain>" : place,
      );
    return normal.length > LONGEST_TEXT ? `${normal.slice(0, 200)}… (${normal.length} characters)` : normal;
  }
}

/** An error without Holochain's backtraces, and without the advice that Fermata puts below the first line. */
function firstLineOf(error: string): string {
  return error
    .replace(/(\n|\\+n) +at \S+ \(<module>\[\d+\]:0x[\da-f]+\)/g, "")
    .replace(/wasm_trace: \[FrameInfo.*\] \}/, "wasm_trace: [] }")
    .split("\n")[0];
}

/** Paths in Holochain's own source depend on the machine that built it, and line numbers on its patch release. */
const HOLOCHAIN_SOURCE = /holochain|^src\//;

const isLinkDetails = (value: unknown): value is [unknown, unknown[]][] =>
  Array.isArray(value) &&
  value.every(
    (pair) =>
      Array.isArray(pair) && pair.length === 2 && isRecord(pair[0]) && "hashed" in pair[0] && Array.isArray(pair[1]),
  );

const isByteList = (list: unknown[]): list is number[] => list.length >= 32 && list.every(Number.isInteger);
