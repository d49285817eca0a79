import { repeat } from "../scenario/index.js";

/** Configs for `s.players`, each with instances "0", "1" and so on of one DNA. */
export function configBatchSimple<Dna, Args>(
  playerCount: number,
  instanceCount: number,
  dna: Dna,
  common: object | ((args: Args) => object | Promise<object>) = {},
): ((args: Args) => Promise<{ instances: Record<string, Dna> }>)[] {
  const instances = Object.fromEntries(repeat(dna, instanceCount, "instances").entries());
  const config = async (args: Args): Promise<{ instances: Record<string, Dna> }> => ({
    ...(typeof common === "function" ? await common(args) : common),
    instances,
  });
  return repeat(config, playerCount);
}
