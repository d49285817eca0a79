import type { Line } from "../../protocol/index.js";
import type { Zome } from "../../ribosome/index.js";
import type { Script } from "./bundle.js";

/** `failure` makes the error that the conductor knows for a zome's: its classes may not be this copy's. */
type ZomeMaker = (half: Script["half"], line: Line, failure: (message: string) => Error, maxHostCalls: number) => Zome;

// A process can hold several copies of this module, a worker's bundle and the user's among them, so they meet here.
const REGISTRY = Symbol.for("fermata.zomes.1");

/** Returns the zome's ordinal. */
export function register(module: string, name: string, make: ZomeMaker): number {
  return makersOf(module, name).push(make) - 1;
}

export function registered({ module, name, ordinal }: Script): ZomeMaker | undefined {
  return makersOf(module, name)[Number(ordinal)];
}

function makersOf(module: string, name: string): ZomeMaker[] {
  const registry = ((globalThis as { [REGISTRY]?: Map<string, ZomeMaker[]> })[REGISTRY] ??= new Map());
  const key = JSON.stringify([module, name]);
  if (!registry.has(key)) registry.set(key, []);
  return registry.get(key)!;
}
