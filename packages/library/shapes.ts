import { createHash } from "node:crypto";
import { buildId } from "../platform/index.js";
import type { AppDef, Line, ZomeDef } from "../protocol/index.js";
import { ZomeError, type Zome } from "../ribosome/index.js";
import { causeOf, learnCoordinator, learnIntegrity, SHAPES_VERSION, type AppShapes } from "../shapes/index.js";
import { readCached, writeCached } from "./disk-cache.js";
import { loadZome } from "./zomes.js";

/** The shapes of an app that the library has read. Each WASM is probed once, and known by its content from then on. */
export async function shapesOf({ name, roles }: AppDef): Promise<AppShapes> {
  const learned = roles.map(async ({ name, dna: { line, integrity, coordinators } }) => ({
    name,
    integrity: await Promise.all(integrity.map((zome) => learn(zome, line, "integrity", learnIntegrity))),
    coordinators: await Promise.all(coordinators.map((zome) => learn(zome, line, "coordinator", learnCoordinator))),
  }));
  return { name, roles: await Promise.all(learned) };
}

async function learn<Shapes>(
  { name, code }: ZomeDef,
  line: Line,
  half: string,
  learnZome: (zome: Zome) => Shapes,
): Promise<Shapes & { name: string }> {
  const key = createHash("sha256")
    .update(`${buildId()} shapes ${SHAPES_VERSION} ${line} ${half} ${code.hash}`)
    .digest("hex");
  // The hash of a TypeScript zome says nothing of its code.
  const cached = code.script ? undefined : readCached(key);
  if (cached) return { name, ...JSON.parse(Buffer.from(cached).toString()) };
  try {
    const zome = await loadZome(code, line);
    const shapes = learnZome(zome.named?.(name) ?? zome);
    if (!code.script) writeCached(key, Buffer.from(JSON.stringify(shapes)));
    return { name, ...shapes };
  } catch (error) {
    if (!(error instanceof ZomeError)) throw error;
    throw new Error(`Cannot learn the types of zome ${name}. ${causeOf(error)}`, { cause: error });
  }
}
