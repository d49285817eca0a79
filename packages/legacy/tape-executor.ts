import { createRequire } from "node:module";
import { resolve } from "node:path";
import { inspect } from "node:util";
import { endTapeTest, IS_BUILT } from "../platform/index.js";
import type { Middleware } from "./middleware.js";

/** As much of tape's `t` as is needed here. */
interface TapeTest {
  /** Whether the test has been ended. */
  calledEnd?: boolean;
  /** Records a failed assertion. */
  fail(message: string, extra?: object): void;
  /** Ends the test. */
  end(): void;
}

export type Tape = (name: string, test: (t: TapeTest) => void) => unknown;

/** Makes each scenario a tape test, and hands it `t`. What it throws fails that test. */
export function tapeExecutor(tape: Tape): Middleware {
  // `import * as tape` gives the module, and not its function.
  const register: unknown = typeof tape === "function" ? tape : Object(tape).default;
  if (typeof register !== "function")
    throw new TypeError(`tapeExecutor takes tape, as in tapeExecutor(require("tape")), but got ${inspect(tape)}.`);
  return (run, scenario) =>
    run(async (s) => {
      const t = await new Promise<TapeTest>((begin) => register(s.description, (test: TapeTest) => begin(test)));
      try {
        const fail = (reason: unknown): void => t.fail(String(reason));
        await s.endAfter((async () => scenario({ ...s, fail }, t))());
      } catch (error) {
        t.fail(String(error), { error });
        throw error;
      } finally {
        endTapeTest(t);
      }
    });
}

/** The project's own copy comes first, since two copies would print two reports. */
export function installedTape(): Tape {
  try {
    return createRequire(resolve("package.json"))("tape");
  } catch (error) {
    if (Object(error).code !== "MODULE_NOT_FOUND") throw error;
    return createRequire(import.meta.url)(IS_BUILT ? "./commonjs/tape/index.js" : "tape");
  }
}
