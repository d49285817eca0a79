// The manifests as Holochain reads them, from a bundle or from YAML. What comes out has every field, in Holochain's order.
import * as v from "valibot";
import { converted, flag, list, object, orNull, strictObject, text, variants, whole } from "../../schema/index.js";
import { readHash } from "../codec/reading.js";

export type ZomeManifest = v.InferOutput<typeof zome>;
export type DnaManifest = v.InferOutput<typeof dnaManifest>;
export type AppManifest = v.InferOutput<typeof appManifest>;

// Rust takes a variant's number for its name.
const version = converted('"0"', (given) => (given === "0" || given === 0 ? "0" : undefined));
const zome = strictObject({
  name: text,
  hash: orNull(converted("a WASM hash: uhCok and 48 more characters", (hash) => readHash(hash, "wasm"))),
  path: text,
  dependencies: orNull(list(strictObject({ name: text }))),
});
export const coordinatorManifest = strictObject({ zomes: list(zome) });
export const dnaManifest = strictObject({
  manifest_version: version,
  name: text,
  integrity: strictObject({ network_seed: orNull(text), properties: orNull(v.unknown()), zomes: list(zome) }),
  coordinator: v.optional(coordinatorManifest, { zomes: [] }),
});

export const webAppManifest = object({
  manifest_version: version,
  name: text,
  ui: object({ path: text }),
  happ: object({ path: text }),
});

const STRATEGIES = { create: { deferred: flag }, clone_only: {}, use_existing: { protected: flag } };

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the types are derived from it
function appManifestOf(fields: typeof object) {
  const dna = fields({
    path: orNull(text),
    modifiers: v.optional(object({ network_seed: orNull(text), properties: orNull(v.unknown()) }), {}),
    installed_hash: orNull(converted("a DNA hash: uhC0k and 48 more characters", (hash) => readHash(hash, "dna"))),
    clone_limit: v.optional(v.pipe(whole("a whole number"), v.maxValue(0xffff_ffff, "may be 2^32 - 1 at most")), 0),
  });
  return fields({
    manifest_version: version,
    name: text,
    description: orNull(text),
    roles: list(fields({ name: text, provisioning: orNull(variants("strategy", STRATEGIES, fields)), dna })),
    allow_deferred_memproofs: v.optional(flag, false),
    bootstrap_url: orNull(text),
    relay_url: orNull(text),
  });
}

export const appManifest = appManifestOf(object);
/** For a line that refuses the fields that it does not know. */
export const strictAppManifest = appManifestOf(strictObject);
