import * as v from "valibot";
import { mapOf, type Schema, strictObject, text } from "../../schema/index.js";
import { isShape } from "../base/shapes.js";
import { aName, checkDefinition, choice } from "./checks.js";

/** Holochain numbers a zome's types with one byte. */
const MAX_TYPES = 255;
const RESERVED = new Map([
  ["init", "Put it beside `functions`, as `init`."],
  ["post_commit", "Put it beside `functions`, as `postCommit`."],
  ["recv_remote_signal", "Put it beside `functions`, as `onRemoteSignal`."],
  ["receive", "Put it beside `functions`, as `receive`."],
  ["validate", "Put it on an entry or link type, or beside `functions` as `validateOp`."],
  ["then", "It would make the zome's calls look like a promise, so choose another name."],
]);

const aFunction = v.function("a function");
const callback = v.optional(aFunction);
const shape = v.optional(v.custom(isShape, "a Standard Schema, such as z.object({ … })"));
const entry = v.pipe(
  v.unknown(),
  v.check((type) => !isShape(type), "is a bare schema. Write { shape: … } around it."),
  strictObject({
    shape,
    visibility: choice(["public", "private"]),
    validate: callback,
    validateUpdate: callback,
    validateDelete: callback,
  }),
);
const withSettings = strictObject({ access: choice(["public", "granted", "author"]), input: shape, run: aFunction });
const zomeFunction = v.lazy((given) =>
  typeof given === "object" ? withSettings : v.function("a function, or { access, input, run }"),
);
const functionName = v.pipe(
  text,
  v.check(
    (name) => !RESERVED.has(name),
    ({ input }) => `has a reserved name. ${RESERVED.get(input)}`,
  ),
);

// Strict throughout, since a misspelt `validate` would accept everything in silence.
const zome = strictObject({
  name: aName,
  module: v.optional(v.unknown()),
  entries: types(entry),
  links: types(strictObject({ validate: callback, validateDelete: callback })),
  functions: v.nullish(mapOf<unknown>(zomeFunction, functionName)),
  scheduled: v.nullish(mapOf(aFunction)),
  validateAgent: callback,
  genesisSelfCheck: callback,
  validateOp: callback,
  init: callback,
  postCommit: callback,
  onRemoteSignal: callback,
  receive: callback,
});

export function checkZome(given: unknown): void {
  checkDefinition("Zome", zome, given);
}

function types(type: Schema): Schema {
  const tooMany = ({ received }: { received: string }): string =>
    `has ${received} types, and ${MAX_TYPES} is the most. Split the zome.`;
  return v.nullish(v.pipe(mapOf(type), v.maxSize(MAX_TYPES, tooMany)));
}
