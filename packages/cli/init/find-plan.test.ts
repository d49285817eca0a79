import test from "tape";
import { z } from "zod";
import { defineZome, isActionHash } from "../../hdk/index.js";
import { readApp, shapesOf } from "../../library/index.js";
import { findPlan } from "./find-plan.js";
import { planCode } from "./plan-code.js";

const actionHash = z.custom(isActionHash);

async function codeFor(functions) {
  const entries = { note: {}, secret: { visibility: "private" } };
  const zome = defineZome({ name: "polls", entries, functions });
  const plan = await findPlan(zome, (await shapesOf(readApp(zome.appBundleSource))).roles[0]);
  return plan && planCode(plan, false);
}

test("a write that needs another's hash follows it, and the writes that it does not need are left out", async (t) => {
  const code = await codeFor({
    create_secret: { input: z.string(), run: (hdk, text) => hdk.create("secret", text) },
    create_refused: { input: z.string(), run: () => Promise.reject(new Error("No")) },
    open_poll: {
      input: z.object({ options: z.array(z.string()).min(2) }),
      run: async (hdk, poll) => ({ hash: await hdk.create("note", poll) }),
    },
    vote: {
      input: z.object({ poll: actionHash, reason: z.string() }),
      run: (hdk, { reason }) => hdk.create("note", { reason }),
    },
    get_echo: { input: actionHash, run: (_hdk, hash) => hash },
    get_vote: {
      input: actionHash,
      run: async (hdk, hash) => ({ why: (await hdk.getEntry("note", hash))?.reason ?? null }),
    },
  });
  t.deepEqual(code, [
    'const earlier1 = await call(alice, "polls", "open_poll", {',
    '  options: ["example options 1", "example options 2"],',
    "});",
    'const written = await call(alice, "polls", "vote", { poll: earlier1.hash, reason: "example reason" });',
    'await dhtSync([alice, bob], alice.namedCells.get("polls").cell_id[0]);',
    "",
    'const read = await call(bob, "polls", "get_vote", written);',
    'assert.deepEqual(read.why, "example reason");',
  ]);
});

test("an app's only reader is found, and of several the one that is named after what was written", async (t) => {
  const create_poll = { input: z.string(), run: (hdk, text) => hdk.create("note", text) };
  const reader = { input: actionHash, run: (hdk, hash) => hdk.getEntry("note", hash) };
  t.match(String(await codeFor({ create_poll, get_tally: reader })), /"get_tally"/);
  t.match(String(await codeFor({ create_poll, get_comment: reader, get_poll: reader })), /"get_poll"/);
});

test("there is no plan if what is written never reaches the other agent", async (t) => {
  const code = await codeFor({
    create_secret: { input: z.string(), run: (hdk, text) => hdk.create("secret", text) },
    get_secret: { input: actionHash, run: (hdk, hash) => hdk.getEntry("secret", hash) },
    get_echo: { input: z.string(), run: (_hdk, text) => text },
  });
  t.equal(code, null);
});
