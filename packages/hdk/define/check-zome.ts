import { isShape } from "../shapes.js";
import { checkChoice, checkFields, checkName, checkOptional, DefinitionError, refuse } from "./checks.js";

/** Holochain numbers a zome's types with one byte. */
const MAX_TYPES = 255;
const CALLBACKS = [
  "validateAgent",
  "genesisSelfCheck",
  "validateOp",
  "init",
  "postCommit",
  "onRemoteSignal",
  "receive",
];
const SETTINGS = ["name", "module", "entries", "links", "functions", "scheduled", ...CALLBACKS];
const ENTRY_RULES = ["validate", "validateUpdate", "validateDelete"];
const LINK_RULES = ["validate", "validateDelete"];
const RESERVED = new Map([
  ["init", "Put it beside `functions`, as `init`."],
  ["post_commit", "Put it beside `functions`, as `postCommit`."],
  ["recv_remote_signal", "Put it beside `functions`, as `onRemoteSignal`."],
  ["receive", "Put it beside `functions`, as `receive`."],
  ["validate", "Put it on an entry or link type, or beside `functions` as `validateOp`."],
  ["then", "It would make the zome's calls look like a promise, so choose another name."],
]);

export function checkZome(given: unknown): void {
  const spec = checkFields("The zome given to defineZome", given, SETTINGS);
  const zome = `In zome ${checkName("A zome's name", spec.name)},`;
  for (const callback of CALLBACKS) checkOptional(`${zome} ${callback}`, spec[callback], "function");

  for (const [place, type] of typesIn(`${zome} entries`, spec.entries)) {
    if (isShape(type)) throw new DefinitionError(`${place} is a bare schema. Write { shape: … } around it.`);
    const entry = checkFields(place, type, ["shape", "visibility", ...ENTRY_RULES]);
    checkShape(`${place}.shape`, entry.shape);
    checkChoice(`${place}.visibility`, entry.visibility, ["public", "private"]);
    for (const rule of ENTRY_RULES) checkOptional(`${place}.${rule}`, entry[rule], "function");
  }
  for (const [place, type] of typesIn(`${zome} links`, spec.links)) {
    const link = checkFields(place, type, LINK_RULES);
    for (const rule of LINK_RULES) checkOptional(`${place}.${rule}`, link[rule], "function");
  }
  for (const [name, fn] of Object.entries(checkFields(`${zome} functions`, spec.functions ?? {}))) {
    checkFunction(`${zome} functions.${name}`, name, fn);
  }
  for (const [name, run] of Object.entries(checkFields(`${zome} scheduled`, spec.scheduled ?? {}))) {
    if (typeof run !== "function") refuse(`${zome} scheduled.${name}`, "a function", run);
  }
}

function typesIn(place: string, types: unknown): [place: string, type: unknown][] {
  const all = Object.entries(checkFields(place, types ?? {}));
  if (all.length > MAX_TYPES) {
    throw new DefinitionError(`${place} has ${all.length} types, and ${MAX_TYPES} is the most. Split the zome.`);
  }
  return all.map(([name, type]) => [`${place}.${name}`, type]);
}

function checkFunction(place: string, name: string, fn: unknown): void {
  if (RESERVED.has(name)) throw new DefinitionError(`${place} has a reserved name. ${RESERVED.get(name)}`);
  if (typeof fn === "function") return;
  if (typeof fn !== "object") refuse(place, "a function, or { access, input, run }", fn);
  const { access, input, run } = checkFields(place, fn, ["access", "input", "run"]);
  checkChoice(`${place}.access`, access, ["public", "granted", "author"]);
  checkShape(`${place}.input`, input);
  if (typeof run !== "function") refuse(`${place}.run`, "a function", run);
}

function checkShape(place: string, shape: unknown): void {
  if (shape !== undefined && !isShape(shape)) refuse(place, "a Standard Schema, such as z.object({ … })", shape);
}
