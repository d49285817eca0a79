import { inspect } from "node:util";

/** Configs for `s.players`, each with instances "0", "1" and so on of one DNA. */
export function configBatchSimple<Dna, Args>(
  playerCount: number,
  instanceCount: number,
  dna: Dna,
  common: object | ((args: Args) => object | Promise<object>) = {},
): ((args: Args) => Promise<{ instances: Record<string, Dna> }>)[] {
  const instances = Object.fromEntries(repeat(dna, instanceCount).entries());
  const config = async (args: Args): Promise<{ instances: Record<string, Dna> }> => ({
    ...(typeof common === "function" ? await common(args) : common),
    instances,
  });
  return repeat(config, playerCount);
}

function repeat<Item>(item: Item, count: number): Item[] {
  if (Number.isInteger(count) && count >= 0) return Array.from({ length: count }, () => item);
  throw new TypeError(`configBatchSimple takes whole numbers of players and instances, but got ${inspect(count)}.`);
}
