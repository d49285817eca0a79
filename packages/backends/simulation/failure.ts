import { HoldRule, type Rules } from "../../network/index.js";
import { onTapeFailure } from "../../platform/index.js";
import type { SimulatedNode } from "./node.js";
import { enteredScope, type Scope } from "./scope.js";

/** The scenario awaits a promise of its own, whose purpose is unknown. So the message lists the faults in force. */
export class StuckError extends Error {
  override name = "StuckError";

  constructor({ rules, nodes }: { rules: Rules; nodes: readonly SimulatedNode[] }) {
    const obstacles = [
      ...rules.inForce.map((rule) =>
        rule instanceof HoldRule
          ? `${rule.name} is holding ${rule.list().length} message(s)`
          : `${rule.name} is in force`,
      ),
      ...nodes.flatMap(({ id, conductor }) =>
        conductor ? conductor.status().paused.map((stage) => `${id}'s ${stage} is paused`) : [`${id} is down`],
      ),
    ];
    super(
      [
        "The scenario is waiting for a promise that nothing can settle: no call, timer or I/O is left that could.",
        ...[...new Set(obstacles)].map((obstacle) => `  ${obstacle}`),
        "If it waits for a signal, player.signals.next() also finds one that came before the wait began.",
        'To keep conductors up on purpose, as for a UI, use the options { backend: "processes", stuckAfterMs: 0 }.',
      ].join("\n"),
    );
  }
}

/** Adds the seed on a line of its own, so that what a test matches in the message is still there. */
export function withSeed(error: unknown, seed: number): unknown {
  const note = seedNote(seed);
  if (!(error instanceof Error)) {
    process.stderr.write(`${note}\n`);
    return error;
  }
  if (error.message.includes(note)) return error;
  const { message, stack } = error;
  const isChanged = Reflect.set(error, "message", `${message}\n${note}`);
  if (!isChanged) process.stderr.write(`${note}\n`);
  else if (message && stack?.includes(message))
    Reflect.set(
      error,
      "stack",
      stack.replace(message, () => error.message),
    );
  else Reflect.set(error, "stack", `${stack}\n${note}`);
  return error;
}

/** Tape's assertions throw no error that could carry the seed. Returns a function that ends the watch. */
export function printSeedUnderTapeFailure(scope: Scope, seed: number): () => void {
  const stop = onTapeFailure((_message, test) => {
    if ((enteredScope() ?? scope) !== scope) return;
    stop();
    test.comment(seedNote(seed));
  });
  return stop;
}

function seedNote(seed: number): string {
  return `Seed ${seed}. To run this again, set FERMATA_BACKEND=simulation FERMATA_SEED=${seed}.`;
}
