import { entryHashOf, hashKind, type Hash } from "../../protocol/index.js";
import { isBytes, isPlain, leavesOf, type Path } from "../../shapes/index.js";
import type { Slot, Source } from "../model/story.js";
import { hashIn, identityOf } from "../model/values.js";
import type { Fact, Records } from "./records.js";

/** A text, a number, some bytes or an object that a player has given or been given. */
export interface Seen {
  value: unknown;
  field?: string;
  step: number;
  /** The app made it up, as it does an id. */
  isMade: boolean;
}

const MOST_LEAVES = 400;
/** The parts of a record or a link that no function takes as input. */
const PLUMBING = ["prev_action", "Present", "weight"];

/** The values that the players of one run have come across, and where a test can get each again. */
export class Known {
  readonly seen: Seen[] = [];
  /** Hashes that name neither a record nor a player, such as those of paths and of DNAs. */
  readonly otherHashes: Hash[] = [];
  /** A value that the audit made up has no source: a test states it. */
  readonly #sources = new Map<string, { source?: Source; isText: boolean }>();
  readonly #texts = new Set<string>();

  constructor(private readonly records: Records) {}

  has(value: unknown): boolean {
    return this.#sources.has(identityOf(value) ?? "");
  }

  /** True if that was new. */
  add(value: unknown, source?: Source): boolean {
    const identity = identityOf(value);
    if (identity === undefined || this.#sources.has(identity)) return false;
    this.#sources.set(identity, { source, isText: typeof value === "string" });
    const hash = hashIn(value);
    if (hash && !this.records.get(hash) && hashKind(hash) !== "agent") this.otherHashes.push(hash);
    return true;
  }

  addInput(input: unknown, step: number): void {
    for (const { value, path } of leavesOf(input).slice(0, MOST_LEAVES)) {
      this.add(value);
      this.#see(value, path, step, false);
    }
  }

  /** Takes a result, a signal or an entry. True if it held a value that a test would have to take from it. */
  addOutput(output: unknown, step: number, sourceAt: (path: Path) => Source): boolean {
    let isUseful = false;
    for (const { value, path } of leavesOf(output).slice(0, MOST_LEAVES)) {
      const isHeader = path.includes("signed_action") || path.includes("hashed");
      if (path.some((part) => PLUMBING.includes(String(part)))) continue;
      if (isHeader && !this.records.get(hashIn(value))) continue;
      const isNew = this.add(value, sourceAt(path));
      this.#see(value, path, step, isNew);
      isUseful ||= isNew;
    }
    // Such as a signed invitation, which another function takes whole.
    if (isUseful && isPlain(output) && !("signed_action" in output))
      this.seen.push({ value: output, step, isMade: true });
    return isUseful;
  }

  addRecord(fact: Fact): void {
    if (fact.operation === "delete") return;
    const { step } = fact;
    const at = (path: Path): Source => ({ of: "record", step, place: this.records.placeOf(fact), path });
    this.add(fact.hash, at(["hash"]));
    if (fact.type.kind === "link") return;
    this.add(entryHashOf(fact.action), at(["entryHash"]));
    this.addOutput(fact.content, step, (path) => at(["entry", ...path]));
  }

  slotsOf(input: unknown): Slot[] {
    return leavesOf(input).flatMap(({ value, path }): Slot[] => {
      const { source, isText } = this.#sources.get(identityOf(value) ?? "") ?? {};
      if (!source) return [];
      const needsText = typeof value === "string";
      return [{ path, source, ...(isText !== needsText && { convert: needsText ? "asText" : "asBytes" }) }];
    });
  }

  #see(value: unknown, path: Path, step: number, isMade: boolean): void {
    const field = path.findLast((part) => typeof part === "string");
    if (hashIn(value) || value === null || typeof value === "boolean" || (isBytes(value) && !isMade)) return;
    const key = `${field} ${typeof value === "number" ? step : ""} ${value}`;
    if (this.#texts.has(key) || key.length > 200) return;
    this.#texts.add(key);
    this.seen.push({ value, field, step, isMade });
  }
}
