import { ZomeError, type Zome } from "../ribosome/index.js";
import { sortExports, type CoordinatorShapes, type IntegrityShapes, type Signature } from "./model/app.js";
import { unknown, type Shape } from "./model/shape.js";
import { Prober, SILENT } from "./probing/prober.js";
import { shapeOfSchema } from "./sources/standard-schema.js";
import { explainPayload } from "./values/explain.js";

const SAYS_NOTHING =
  "The zome does not log why a payload fails to decode. It was not built with #[hdk_extern], or its logging was " +
  'stripped by one of the features "max_level_off" and "release_max_level_off" of the crate tracing.';

/** Throws a ZomeError for WASM that does not compile. */
export function learnCoordinator(zome: Zome): Omit<CoordinatorShapes, "name"> {
  const { functions: names } = sortExports(zome.functions);
  const { schemas } = zome;
  if (schemas) {
    const result = unknown("a TypeScript function has no schema for its result");
    return { functions: names.map((name) => ({ name, input: shapeOfSchema(schemas.input(name)), result })) };
  }
  try {
    const prober = new Prober(zome);
    const functions = names.map((name) => prober.signature(name));
    const isSilent = ({ input }: Signature): boolean => input.kind === "unknown" && input.why === SILENT;
    return functions.length > 0 && functions.every(isSilent) ? { functions, problem: SAYS_NOTHING } : { functions };
  } catch (error) {
    if (!(error instanceof ZomeError)) throw error;
    const shape = unknown("the zome cannot be loaded");
    return { functions: names.map((name) => ({ name, input: shape, result: shape })), problem: causeOf(error) };
  }
}

export function learnIntegrity(zome: Zome): Omit<IntegrityShapes, "name"> {
  const { schemas, entryDefs } = zome;
  let prober: Prober | undefined;
  const shapeOf = (name: string, index: number): Shape =>
    schemas ? shapeOfSchema(schemas.entry(name)) : (prober ??= new Prober(zome)).entryType(index);
  return { entryTypes: entryDefs.map(({ name }, index) => ({ name, shape: shapeOf(name, index) })) };
}

/** Our own words for why a zome cannot be loaded, which follow Holochain's. */
export function causeOf({ message }: ZomeError): string {
  return message.slice(message.indexOf("\n") + 1);
}

const inputs = new WeakMap<Zome, { prober: Prober; byFunction: Map<string, Shape> }>();

/** Why a WASM function could not decode this payload, if its shape tells. The shape is learned now, and kept. */
export function explainBadPayload(zome: Zome, fn: string, payload: Uint8Array): string | null {
  if (!zome.sandbox) return null;
  if (!inputs.has(zome)) inputs.set(zome, { prober: new Prober(zome), byFunction: new Map() });
  const { prober, byFunction } = inputs.get(zome)!;
  if (!byFunction.has(fn)) byFunction.set(fn, prober.signature(fn).input);
  return explainPayload(byFunction.get(fn)!, payload);
}
