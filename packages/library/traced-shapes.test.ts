import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test from "tape";
import { z } from "zod";
import { defineZome, toBase64 } from "../hdk/index.js";
import { runScenario } from "../index.js";
import { pack } from "../protocol/index.js";
import { TypeWriter } from "../shapes/index.js";
import { readApp } from "./apps.js";
import { shapesOf } from "./shapes.js";
import { readTracedCalls, withTracedCalls } from "./traced-shapes.js";

const zome = defineZome({
  name: "seen",
  entries: { file: {} },
  functions: {
    echo: (_hdk, value) => value,
    store: (hdk, file) => hdk.create("file", file),
    emit: (hdk, signal) => hdk.emitSignal(signal),
    partly: { input: z.looseObject({ id: z.string(), rest: z.unknown() }), run: () => {} },
    picky: (_hdk, value) => (typeof value === "number" ? [] : Promise.reject(new Error("No"))),
  },
});

test("traces give the shapes of inputs, results, entries and signals, in the forms that the values had", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "fermata-seen-"));
  t.teardown(() => rmSync(folder, { recursive: true }));
  await runScenario(
    async (scenario) => {
      const alice = await scenario.addPlayerWithApp(zome);
      const calls = zome.as(alice);
      const key = alice.agentPubKey;
      // A trace shows the first three as the same text, and looks into the next two.
      await calls.echo({ key, text: toBase64(key), list: [...key], utf8: Buffer.from("hi"), packed: pack({ a: 1 }) });
      await calls.store({ data: Buffer.from("hi"), password: "left out", sizes: Array(150).fill(1000) });
      await calls.emit({ type: "Joined", who: key });
      await calls.emit({ type: "Said", text: "hi" });
      await calls.emit({ type: "Said", text: null });
      await calls.partly({ id: "a", rest: true, more: 1 });
      await calls.picky(1);
      await calls.picky("refused").catch(() => {});
    },
    true,
    { backend: "simulation", trace: join(folder, "run.html") },
  );
  const learned = await shapesOf(readApp(zome.appBundleSource));
  const [{ integrity, coordinators }] = withTracedCalls(learned, await readTracedCalls(learned, [folder])).roles;
  const type = (shape) => new TypeWriter().type(shape, "");
  const { echo, store, partly, picky } = Object.fromEntries(coordinators[0].functions.map((fn) => [fn.name, fn]));

  t.equal(
    type(echo.result),
    "{ key: AgentPubKey; text: string; list: number[]; utf8: Uint8Array; packed: Uint8Array }",
  );
  t.equal(type(echo.input), type(echo.result));
  t.equal(type(integrity[0].entryTypes[0].shape), "{ data: Uint8Array; password: unknown; sizes: number[] }");
  t.equal(type(store.result), "ActionHash");
  t.equal(type(coordinators[0].signal), '{ type: "Joined"; who: AgentPubKey } | { type: "Said"; text: string | null }');
  t.equal(type(partly.input), "{ id: string; rest: boolean; more?: number; [other: string]: unknown }");
  t.deepEqual([type(picky.input), type(picky.result)], ["number", "unknown[]"], "a call that failed shows nothing");
});
