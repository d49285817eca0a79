import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test, { type Test } from "tape";
import { fermata } from "../../fixtures/command.js";
import { packBundle, resourcesOf, zomeManifest } from "../../fixtures/probe/bundle.js";
import { frameReader, toFrame } from "../backends/index.js";
import { pack } from "../protocol/index.js";

interface Answer {
  id: number;
  ok?: unknown;
  error?: { message: string };
}

const START = { type: "start", protocol: 1 };

function newFolder(t: Test): string {
  const folder = mkdtempSync(join(tmpdir(), "fermata-driver-test-"));
  t.teardown(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

function startDriver(t: Test, env: Record<string, string> = {}) {
  const child = fermata(["driver"], { env, buffer: { stdout: false } });
  t.teardown(() => void child.kill());
  const askers = new Map<number, (answer: Answer) => void>();
  child.stdout!.on(
    "data",
    frameReader((frame) => askers.get((frame as Answer).id)?.(frame as Answer)),
  );
  const ended = child.then(({ stderr }) => ({ id: 0, error: { message: `The driver ended. ${stderr}` } }));
  const ask = (request: object): Promise<Answer> => {
    const id = askers.size + 1;
    child.stdin!.write(toFrame({ id, request }));
    return Promise.race([new Promise<Answer>((resolve) => askers.set(id, resolve)), ended]);
  };
  return { child, ask };
}

test("the kept conversation of version 1 still has the same answers", async (t) => {
  const { child, ask } = startDriver(t, { FERMATA_BACKEND: "simulation", FERMATA_SEED: "7" });
  const answers: unknown[] = [];
  const filled = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) return value.map(filled);
    if ("$packed" in value) return Uint8Array.from(pack(value.$packed));
    if ("$answer" in value) return (value.$answer as string[]).reduce((part, key) => Object(part)[key], answers);
    return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, filled(part)]));
  };
  const sample = readFileSync(new URL("../../fixtures/formats/driver-1.json", import.meta.url), "utf8");
  for (const { request, ...expected } of JSON.parse(sample).exchanges) {
    const answer = await ask(filled(request) as object);
    answers[answer.id] = answer.ok;
    if ("ok" in expected || "error" in expected) t.deepEqual(answer, filled(expected), request.type);
    else t.equal(answer.error, undefined, request.type);
  }
  t.equal((await child).exitCode, 0, "it exits after `end`");
});

test("a client of another version is told what to update", async (t) => {
  const refusal = async (protocol: number) =>
    (await startDriver(t).ask({ ...START, protocol, novelty: true })).error?.message ?? "";
  t.match(await refusal(2), /speaks version 2 .* this driver version 1\. Update Fermata: npm install/);
  t.match(await refusal(0), /Update the client/);
});

test("a bad request fails by itself, and the driver goes on", async (t) => {
  const { child, ask } = startDriver(t, { FERMATA_BACKEND: "simulation" });
  await ask(START);
  const complaint = async (request: object) => (await ask(request)).error?.message ?? "";
  t.match(await complaint({ type: "dance" }), /type must be one of start, /);
  t.match(await complaint({ type: "add_conductor", gosip: false }), /gosip is none of .*gossip/);
  t.match(await complaint({ type: "start_up", conductor: "zoe" }), /There is no conductor "zoe"/);
  t.match(await complaint({ type: "heal", fault: 3 }), /There is no fault 3/);
  t.equal((await ask({ type: "add_conductor" })).ok, "alice");
  child.stdin!.write("This is no frame.");
  const { exitCode, stderr } = await child;
  t.equal(exitCode, 1);
  t.match(String(stderr), /input is not its protocol/);
});

test("a DNA is read for a test of its own line, whatever the release", async (t) => {
  const path = join(newFolder(t), "probe.dna");
  const zomes = [zomeManifest("integrity", "integrity")];
  const manifest = { manifest_version: "0", name: "probe", integrity: { zomes } };
  writeFileSync(path, packBundle(manifest, resourcesOf(zomes, "0.7")));
  const { ask } = startDriver(t, { FERMATA_BACKEND: "simulation" });
  await ask(START);
  t.equal((await ask({ type: "read_dna", path, line: "0.7" })).error, undefined);
  const { error } = await ask({ type: "read_dna", path, line: "0.6" });
  t.match(error?.message ?? "", /is built for Holochain 0.7.1, and the test for 0.6/);
});

test("when its client goes without a word, it leaves no conductor and no file", async (t) => {
  const folder = newFolder(t);
  const env = { FERMATA_BACKEND: "processes", FERMATA_CACHE: newFolder(t), TMPDIR: folder, TEMP: folder };
  const { child, ask } = startDriver(t, env);
  await ask(START);
  await ask({ type: "add_conductor" });
  const { ok: port } = await ask({ type: "start_up", conductor: "alice" });
  const role = { name: "a", dna_name: "a", network_seed: "", properties: pack(null), integrity: [], coordinators: [] };
  await ask({ type: "pack_app", roles: [role] });
  const isListening = () => fetch(`http://127.0.0.1:${port}`).then(Boolean, () => false);
  t.deepEqual([readdirSync(folder).length, await isListening()], [2, true]);
  child.stdin!.end();
  t.equal((await child).exitCode, 0);
  t.deepEqual([readdirSync(folder), await isListening()], [[], false]);
});
