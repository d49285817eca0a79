import { inspect } from "node:util";
import { Random } from "../backends/index.js";
import { currentWorld, type World } from "../scenario/index.js";

/** Returns a function that passes its arguments to one of these, chosen by weight. In a scenario the seed chooses. */
export function stochasticPiecewise<Args extends unknown[], Result>(
  pieces: readonly (readonly [fn: (...args: Args) => Result, weight: number])[],
): (...args: Args) => Result {
  checkPieces(pieces);
  const possible = pieces.filter(([, weight]) => weight > 0);
  const total = possible.reduce((sum, [, weight]) => sum + weight, 0);
  if (total === 0) throw new TypeError("stochasticPiecewise needs at least one function with a weight above 0.");

  // It may be made outside any scenario and used in several, so each scenario starts a stream of its own.
  const streams = new WeakMap<World, Random>();
  const draw = (): number => {
    const world = currentWorld();
    if (!world) return Math.random();
    if (!streams.has(world)) streams.set(world, new Random(world.seed, world.nextLabel("stochasticPiecewise")));
    return streams.get(world)!.u32() / 2 ** 32;
  };
  return (...args) => {
    let left = draw() * total;
    const [fn] = possible.find(([, weight]) => (left -= weight) < 0) ?? possible[possible.length - 1];
    return fn(...args);
  };
}

function checkPieces(pieces: unknown): void {
  for (const piece of Array.isArray(pieces) ? pieces : [undefined]) {
    if (typeof piece?.[0] === "function" && Number.isFinite(piece[1]) && piece[1] >= 0) continue;
    throw new TypeError(
      `stochasticPiecewise takes [[fn, weight], …], with weights of 0 or more, but got ${inspect(piece ?? pieces)}.`,
    );
  }
}
