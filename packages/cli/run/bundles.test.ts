import { once } from "node:events";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test from "tape";
import { chatroomDnaPath, chatroomPath } from "../../../fixtures/chatroom/chatroom.js";
import { fermata, startNetwork } from "../../../fixtures/command.js";
import { webAppOf, zipOf } from "../../../fixtures/web-app.js";
import { openArchive } from "../../protocol/bundles/archive.js";
import { packBundle } from "../../protocol/index.js";

function open(path) {
  const { manifest, resources } = openArchive(readFileSync(path), { bytesLeft: 2 ** 28 });
  return { manifest, resources: Object.fromEntries(resources) };
}

/** The chatroom's bundle, after `edit` has changed its DNA's manifest or files. */
function rebuilt(edit) {
  const [app, dna] = [open(chatroomPath), open(chatroomDnaPath)];
  edit(dna);
  return packBundle({ ...app, resources: { "chatroom.dna": packBundle(dna, 1) } }, 0);
}

function renameGetNote({ manifest, resources }) {
  const { path } = manifest.coordinator.zomes[0];
  const wasm = Buffer.from(resources[path]);
  // An export's name follows its length.
  wasm.write("got_note", wasm.indexOf("\x08get_note") + 1);
  resources[path] = wasm;
}

test("--watch takes up each build of a bundle", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "fermata-run-"));
  t.teardown(() => rmSync(folder, { recursive: true }));
  const bundle = join(folder, "chat.happ");
  copyFileSync(chatroomPath, bundle);
  const { url, players, child, nextLine } = await startNetwork(t, [bundle, "--watch", "--agents", "1"]);
  const call = async (fn, args) => {
    const params = { instance_id: "alice", zome: "chatroom", function: fn, args };
    const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "call", params });
    return (await (await fetch(url, { method: "POST", body })).json()).result;
  };
  const { Ok: note } = await call("write_note", "kept");

  writeFileSync(bundle, readFileSync(chatroomPath).subarray(0, 5000));
  t.match(String(await once(child.stderr, "data")), /^warning: Cannot take up the new build\. .* cut short/);
  t.deepEqual(await call("get_note", note), { Ok: "kept" }, "a broken build changes nothing");

  writeFileSync(bundle, rebuilt(renameGetNote));
  t.match(JSON.parse(await nextLine()).rebuilt, /new coordinator zomes/);
  t.deepEqual(await call("got_note", note), { Ok: "kept" }, "new code reads the old data");

  writeFileSync(
    bundle,
    rebuilt(({ manifest }) => (manifest.integrity.properties = { version: 2 })),
  );
  const news = JSON.parse(await nextLine());
  t.match(news.rebuilt, /Installed the new app/);
  t.notEqual(news.players[0].instances[0].dna, players[0].instances[0].dna);
  t.deepEqual(await call("get_note", note), { Ok: null });
});

test("--watch needs a bundle", async (t) => {
  const { exitCode, stderr } = await fermata(["run", "scenarios/apps/hello.ts", "--watch"]);
  t.deepEqual(
    [exitCode, stderr],
    [1, "error: --watch takes up a rebuilt bundle, and scenarios/apps/hello.ts is a module."],
  );
});

test("an app that defers its membrane proofs is left for its UI to enable", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "fermata-run-"));
  t.teardown(() => rmSync(folder, { recursive: true }));
  const { manifest, resources } = open(chatroomPath);
  const happ = packBundle({ manifest: { ...manifest, allow_deferred_memproofs: true }, resources }, 0);
  const bundle = join(folder, "chat.webhapp");
  writeFileSync(bundle, webAppOf(zipOf({ "index.html": "<h1>Join</h1>" }), happ));
  const { players } = await startNetwork(t, [bundle, "--agents", "1"]);
  t.match(await (await fetch(players[0].uiUrl)).text(), /__HC_LAUNCHER_ENV__.*<h1>Join/s);
});
