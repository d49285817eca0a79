import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { dhtSync, runScenario } from "fermata-holochain";
import test, { type Test } from "tape";
import { FROM_SOURCE } from "../../fixtures/node.js";
import { MAGIC_WORDS, vault } from "../../fixtures/typescript/vault.js";
import { runWrittenTests } from "../../fixtures/written-tests.js";
import { audit, type AuditOptions } from "./index.js";

const VAULT = JSON.stringify(import.meta.resolve("../../fixtures/typescript/vault.ts"));
const COIN = "forgery:vault_integrity/coin:delete";

function folderFor(t: Test) {
  const folder = mkdtempSync(join(tmpdir(), "audit-"));
  t.teardown(() => rmSync(folder, { recursive: true }));
  const write = (name: string, text: string) => (writeFileSync(join(folder, name), text), join(folder, name));
  const run = (exported: string, options: AuditOptions = {}) =>
    audit(write(`${exported}.mjs`, `export { ${exported} as default } from ${VAULT};`), {
      runs: 2,
      workers: 1,
      output: join(folder, "audit"),
      ...options,
    });
  return { folder, write, run };
}

const refusal = (promise: Promise<unknown>) =>
  promise.then(
    () => "no error",
    (error: Error) => error.message,
  );

test("the report says what was never reached, and why", async (t) => {
  const { findings, unreached, permissions } = await folderFor(t).run("vault");
  t.deepEqual(findings, []);
  const reasons = Object.fromEntries(unreached.map(({ name, reason }) => [name, reason]));
  t.deepEqual(Object.keys(reasons), ["add_coin", "unknowable", "coin"]);
  t.match(reasons.add_coin, /^All \d+ calls failed, with "That is not the spell"/);
  t.match(reasons.unknowable, /^Its input could not be learned, because it has no schema/);
  t.deepEqual(permissions.find(({ type }) => type === "coin")?.others, { verdict: "untried" });
});

test("with traces to learn from, it goes where the app's own test went, with its own hashes", async (t) => {
  const { folder, run } = folderFor(t);
  const trace = join(folder, "suite.json");
  await runScenario(
    async (scenario) => {
      const [alice, bob] = await scenario.addPlayersWithSameApp(vault, 2);
      const door_hash = await vault.as(alice).build_door(null);
      await dhtSync([alice, bob], alice.cells[0].cell_id[0]);
      await vault.as(bob).add_coin({ door_hash, spell: MAGIC_WORDS });
    },
    true,
    { backend: "simulation", seed: 99, trace },
  );
  t.deepEqual(
    (await run("vault", { learn: trace })).findings.map(({ id }) => id),
    [COIN],
  );
});

test("a set-up gives properties, membrane proofs and first steps, in the audit and in its tests", async (t) => {
  const { write, run } = folderFor(t);
  t.match(await refusal(run("guarded")), /^vault could not be started\. .*--setup\.\n[^]*No ticket/);

  const setup = write(
    "setup.mjs",
    `import assert from "node:assert/strict";
    import { MAGIC_WORDS, vault } from ${VAULT};
    export const properties = ({ keys }) => ({ keeper: "u" + Buffer.from(keys.bob).toString("base64url") });
    export const membraneProof = Uint8Array.of(7);
    export async function firstSteps({ alice, bob }) {
      await assert.rejects(vault.as(alice).build_door(null), /Only the keeper/);
      await vault.as(bob).add_coin({ door_hash: await vault.as(bob).build_door(null), spell: MAGIC_WORDS });
    }`,
  );
  const { findings } = await run("guarded", { setup });
  t.deepEqual(
    findings.map(({ id }) => id),
    [COIN, "forgery:vault_integrity/door:create"],
  );
  const { failed, output } = await runWrittenTests([findings[0].test], { nodeOptions: FROM_SOURCE });
  t.deepEqual(failed, [COIN]);
  t.match(output, /has accepted the forged action/);
});

test("properties that a zome needs are made up, and the report says so", async (t) => {
  const { folder, run } = folderFor(t);
  const { functions, notes } = await run("particular", { runs: 1 });
  t.ok(functions[0].succeeded > 0, "the function has worked");
  t.match(notes[0], /some were made up/);
  t.match(
    readFileSync(join(folder, "audit", "made-up-properties.mjs"), "utf8"),
    /\{ limit: 100, admin: asText\(keys\.alice\) \}/,
  );
});

test("a time limit ends the play", async (t) => {
  t.equal((await folderFor(t).run("vault", { runs: undefined, timeMs: 0.001 })).runs, 1);
});

test("bad input is refused before anything is written", async (t) => {
  const { folder, write, run } = folderFor(t);
  const refusals: [AuditOptions, RegExp][] = [
    [{ run: 3 } as AuditOptions, /^audit has no option "run"\. Did you mean runs\?$/],
    [{ runs: 0 }, /^`runs` must be a whole number, 1 or more, but it is 0\.$/],
    [{ timeMs: NaN }, /^`timeMs` must be a number of milliseconds above 0/],
    [{ learn: [""] }, /^`learn` must be a path/],
    [{ setup: join(folder, "absent.mjs") }, /^There is no file .*absent\.mjs\.$/],
    [{ setup: write("idle.mjs", "export const props = {};") }, /must export one of properties, .* It exports props\.$/],
  ];
  for (const [options, message] of refusals) t.match(await refusal(run("vault", options)), message);
  t.match(await refusal(audit(vault)), /^To audit TypeScript zomes, give the path of a module/);
  t.notOk(existsSync(join(folder, "audit")));

  const page = write("index.html", "mine");
  t.match(await refusal(run("vault", { output: folder })), /index\.html is not from an audit/);
  t.equal(readFileSync(page, "utf8"), "mine");
});
