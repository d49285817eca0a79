// A function that compares its input with a constant mentions that constant. What most functions mention is the HDK's.
import { hasWasm, wasmOf } from "../../library/index.js";
import type { WasmHash } from "../../protocol/index.js";
import { constantsOf, type Constants } from "../../ribosome/index.js";
import type { Ran, Shelf } from "../model/lore.js";
import type { Fn, Subject } from "../model/subject.js";
import type { Trial } from "./trial.js";

type Constant = string | number;

const MENTIONED: Shelf<Constant[]> = "constants";
const MAX_TEXT_LENGTH = 32;
const NO_INPUT = /::|\.rs\b|^(struct|enum|tuple|variant|field|a|an) |identifier|\{|^\s|\s$/;
/** A constant that more than this share of the functions mention tells nothing about one. */
const COMMON = 0.2;
const ENOUGH_TO_COMPARE = 24;

const read = new Map<WasmHash, (block: number) => Constants | undefined>();
const vocabularies = new WeakMap<Subject, Set<string>>();
const sets = new WeakMap<Constant[], Set<Constant>>();

/** Adds the constants of the WASM functions that a call has entered. */
export function noteConstants({ lore, subject }: Trial, fn: Fn, ran: Ran): void {
  const known = new Set(lore.kept(MENTIONED, fn.key));
  const isUsable = (text: string): boolean =>
    text.length <= MAX_TEXT_LENGTH && !NO_INPUT.test(text) && !vocabularyOf(subject).has(text);
  for (const [wasm, counts] of ran) {
    if (!read.has(wasm)) read.set(wasm, hasWasm(wasm) ? constantsOf(wasmOf(wasm)) : () => undefined);
    const constantsAt = read.get(wasm)!;
    for (let at = 0; at < counts.length; at += 2) {
      const constants = constantsAt(counts[at]);
      if (!constants) continue;
      const { texts, numbers } = constants;
      for (const text of texts) if (!known.has(text) && isUsable(text)) known.add(text);
      for (const number of numbers) known.add(number);
    }
  }
  lore.keep(MENTIONED, fn.key, [...known], -known.size);
}

/** Those that few other functions mention, the rarest first. One that hardly any other does is the function's own. */
export function constantsFor({ lore, subject }: Trial, fn: Fn): { value: Constant; isOwn: boolean }[] {
  const all = lore.all(MENTIONED).map((list) => sets.get(list) ?? sets.set(list, new Set(list)).get(list)!);
  if (all.length < Math.min(subject.functions.length * 0.7, ENOUGH_TO_COMPARE)) return [];
  return (lore.kept(MENTIONED, fn.key) ?? [])
    .map((value) => ({ value, count: all.filter((set) => set.has(value)).length }))
    .filter(({ count }) => count <= Math.max(2, all.length * COMMON))
    .sort((a, b) => a.count - b.count)
    .map(({ value, count }) => ({ value, isOwn: count <= 2 }));
}

/** The decoders mention the names of all fields and variants, which are of no use as values. */
function vocabularyOf(subject: Subject): Set<string> {
  if (!vocabularies.has(subject)) {
    const shapes = JSON.stringify([subject.functions, subject.types.map(({ shape }) => shape)]);
    vocabularies.set(subject, new Set(Array.from(shapes.matchAll(/"name":"(\w+)"/g), ([, name]) => name)));
  }
  return vocabularies.get(subject)!;
}
