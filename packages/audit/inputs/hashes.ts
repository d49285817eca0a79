import { entryHashOf, hashKind, hashToBytes, retypeHash, type Hash, type HashKind } from "../../protocol/index.js";
import { sampleHash } from "../../shapes/index.js";
import { COUNT } from "../model/lore-keys.js";
import { ACTORS } from "../model/story.js";
import { rootOf, type Fact } from "../stage/records.js";
import { likeness } from "../trial/names.js";
import { weighted } from "../trial/trial.js";
import type { Ask } from "./ask.js";

const OWN_KEY = /^(my|own|author|owner|creator|sender|from)(_|$)/i;

/** A hash that the field is likely to want: by its name, by what has worked there, and by the focus. */
export function hashFor(ask: Ask, kinds: HashKind[], field: string | undefined): Uint8Array {
  const { stage, random, subject } = ask.trial;
  const takesRecord = kinds.includes("action") || kinds.includes("entry");
  if (kinds.includes("agent") && (!takesRecord || random.chance(0.1))) return keyFor(ask, field);
  if (kinds.includes("dna") && random.chance(0.8))
    return hashToBytes(stage.cell(ask.player, random.pick(subject.roles)).id.dna);

  const facts = takesRecord ? stage.records.all.filter(({ operation }) => operation !== "delete") : [];
  const fact = weighted(random, facts, (one) => weightOf(ask, one, kinds, field));
  // An entry's hash is as often that of a path, or of something outside the DHT.
  if (fact && (kinds.includes("action") ? random.chance(0.98) : random.chance(0.85))) {
    const entryHash = entryHashOf(fact.action);
    const wantsEntry = !kinds.includes("action") || (kinds.includes("entry") && random.chance(0.2));
    return hashToBytes(((wantsEntry && entryHash) || fact.hash) as Hash);
  }
  const others = stage.known.otherHashes.filter((hash) => kinds.includes(hashKind(hash)));
  if (others.length > 0 && random.chance(0.7)) return hashToBytes(random.pick(others));
  if (kinds.length > 1 && kinds.includes("entry") && random.chance(0.3))
    return hashToBytes(retypeHash(stage.agent(random.pick(ACTORS)), "entry"));
  return sampleHash(kinds.includes("entry") ? "entry" : kinds[0], 1 + random.below(3));
}

function keyFor({ trial: { stage, random }, player, focus }: Ask, field = ""): Uint8Array {
  const weightOf = (name: string): number =>
    (name === player ? (OWN_KEY.test(field) ? 6 : 0.8) : 1) * (name === focus?.player ? 2 : 1);
  return stage.key(weighted(random, ACTORS, weightOf)!);
}

function weightOf({ trial: { lore }, fn, player, focus }: Ask, fact: Fact, kinds: HashKind[], field = ""): number {
  const { type } = fact;
  if (type.kind === "link" && !kinds.includes("action")) return 0;
  const [byField, byFunction] = [likeness(field, type), likeness(fn.name, type)];
  const byName =
    type.kind === "link" ? (/link/i.test(field + fn.name) ? 2 : 0.02) : 1 + 30 * byField ** 2 + 5 * byFunction ** 2;
  const fit = (lore.count(COUNT.fitted(fn, field, type)) + 0.5) / (lore.count(COUNT.given(fn, field, type)) + 1.5);
  const isOfFocus = focus && rootOf(fact) === rootOf(focus);
  const nearness = isOfFocus ? 12 : focus?.related.has(fact) ? 5 : 1;
  const version =
    fact.operation !== "update" ? 1 : /original|create/i.test(field) ? 0.05 : /prev|latest/i.test(field) ? 2 : 0.2;
  const isOutOfReach = fact.deletes.length > 0 || (type.isPrivate && fact.player !== player) || type.role !== fn.role;
  return byName * fit * nearness * version * (isOutOfReach ? 0.1 : 1);
}
