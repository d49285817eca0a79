import {
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import test from "tape";
import { chatroomPath } from "../../fixtures/chatroom/chatroom.js";
import { builtEntry, FROM_SOURCE } from "../../fixtures/node.js";
import { foldersLeft, processesLeft } from "../../scripts/soak/leftovers.js";
import { removeAbandonedFolders } from "../backends/processes/folders.js";

const from = (path) => JSON.stringify(new URL(path, import.meta.url));
const onlyPosix = { skip: process.platform === "win32" };

function newFolder(t) {
  const folder = mkdtempSync(join(tmpdir(), "a b é 鳥 #%41-"));
  t.teardown(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** Runs a scenario in a process of its own, which prints the error that it fails with. */
function runAlone(body, { env, cwd, before = [] }) {
  const script = `
    import { dhtSync, runScenario } from ${builtEntry()};
    import { chatroom, dnaOf, getNote, writeNote } from ${from("../../fixtures/chatroom/chatroom.ts")};
    await runScenario(async (scenario) => { ${body} }, true, { backend: "processes" })
      .catch((error) => console.log(error.message));`;
  const [program, ...args] = [...before, process.execPath, ...FROM_SOURCE];
  return execa(program, [...args, "--input-type=module", "-e", script], { env, cwd, reject: false });
}

test("odd paths, file URLs and a home that cannot be written to work, and a damaged cache is healed", async (t) => {
  const folder = newFolder(t);
  const path = join(folder, "my é.happ");
  copyFileSync(chatroomPath, path);
  // Not even root can write beneath a file.
  const home = join(path, "home");
  const cache = join(folder, "cache");
  const url = pathToFileURL(path);
  const body = `
    for (const value of [...${JSON.stringify([path, "my é.happ", url, url.pathname])}, new URL("${url}")]) {
      const alice = await scenario.addPlayerWithApp({ appBundleSource: { type: "path", value } });
      console.log(await getNote(alice, await writeNote(alice, "read")));
      await alice.conductor.shutDown();
    }`;
  const options = { env: { TMPDIR: folder, HOME: home, USERPROFILE: home, FERMATA_CACHE: cache }, cwd: folder };
  const expected = Array(5).fill("read").join("\n");
  t.equal((await runAlone(body, options)).stdout, expected);

  const entries = readdirSync(cache).map((name) => join(cache, name));
  for (const entry of entries) writeFileSync(entry, "damaged");
  t.equal((await runAlone(body, options)).stdout, expected);
  t.ok(
    entries.length === 4 && entries.every((entry) => statSync(entry).size > 100),
    "the app, its two zomes, and the workers' bytecode",
  );
  t.deepEqual(foldersLeft(folder), []);
});

test("a full disk is named, even if only background work meets it", onlyPosix, async (t) => {
  const folder = newFolder(t);
  const body = `
    const [alice, bob] = await scenario.addPlayersWithSameApp(chatroom, 2);
    await writeNote(alice, "x".repeat(700_000));
    await dhtSync([alice, bob], dnaOf(alice));`;
  // In blocks of 512 bytes: room for the author's entry, and not for a peer's two ops that carry it.
  const before = ["sh", "-c", 'ulimit -f 2048 && exec "$@"', "sh"];
  const { stdout } = await runAlone(body, { env: { TMPDIR: folder }, before });
  t.match(stdout, /^bob's conductor failed: Cannot write to .*store: EFBIG.*Free some space, or set TMPDIR/);
  t.deepEqual(foldersLeft(folder), []);
});

test("running out of file descriptors fails the scenario, and not the process", onlyPosix, async (t) => {
  const body = `
    await scenario.addConductor();
    const { openSync } = await import("node:fs");
    try { for (;;) openSync("/dev/null"); } catch {}
    await scenario.addPlayers(3);`;
  const before = ["sh", "-c", 'ulimit -n 1000 && exec "$@"', "sh"];
  const { stdout, exitCode } = await runAlone(body, { env: { TMPDIR: newFolder(t) }, before });
  t.match(stdout, /could not be started: .*EMFILE. Raise `ulimit -n`/);
  t.equal(exitCode, 0);
});

test("a worker whose zome loops goes, with its files, when the test's process is killed", async (t) => {
  const folder = newFolder(t);
  const zome = '{ name: "z", module: import.meta.url, functions: { greet: () => "hi", loop() { for (;;); } } }';
  const module = `import { defineZome } from ${builtEntry("hdk")}; export default defineZome(${zome});`;
  writeFileSync(join(folder, "app.mjs"), module);
  const body = `
    const { default: app } = await import("${pathToFileURL(join(folder, "app.mjs"))}");
    const alice = await scenario.addPlayerWithApp(app);
    await app.as(alice).greet();
    // The spare worker would remove the files.
    const { pid: spare } = await scenario.addConductor();
    console.log(alice.conductor.pid);
    await alice.cells[0].callZome({ zome_name: "z", fn_name: "loop" }, 500).catch(() => {});
    process.kill(spare, "SIGKILL");
    process.kill(process.pid, "SIGKILL");`;
  const { stdout, signal } = await runAlone(body, { env: { TMPDIR: folder } });
  t.equal(signal, "SIGKILL");
  t.deepEqual(await processesLeft([Number(stdout)]), []);
  t.deepEqual(foldersLeft(folder), []);
});

test("folders of a run that died with all its workers are removed a day later, and no others", async (t) => {
  const parent = newFolder(t);
  const gone = execa(process.execPath, ["--version"]);
  await gone;
  const make = (pid, suffix, ageDays, file) => {
    const name = `fermata-${pid}-0123456789ab-${suffix}`;
    mkdirSync(join(parent, name));
    writeFileSync(join(parent, name, file), "");
    const then = new Date(Date.now() - ageDays * 86_400_000);
    for (const path of [name, join(name, file)]) utimesSync(join(parent, path), then, then);
    return name;
  };
  make(gone.pid, "forgot", 2, "store");
  const staying = [
    make(gone.pid, "recent", 0.5, "store"),
    make(gone.pid, "wanted", 2, "keep"),
    make(process.pid, "living", 2, "store"),
  ];
  removeAbandonedFolders(join(parent, "fermata-1-ours-"));
  t.deepEqual(readdirSync(parent).sort(), staying.sort());
});
