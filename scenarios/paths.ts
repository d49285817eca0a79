// All the links from one base go to the same authorities. Paths and buckets spread a collection over many bases.
import { dhtSync, runScenario } from "fermata-holochain";
import { Anchor, Path } from "fermata-holochain/hdk";
import test from "tape";
import { probeApp } from "../fixtures/probe/probe.js";
import { directory } from "./apps/directory.js";

test("paths and anchors have the hashes that a Rust zome computes", (t) =>
  runScenario(async (scenario) => {
    const { cells } = await scenario.addPlayerWithApp(probeApp({ hasPaths: true }));
    const rust = <Result>(fn_name: string, payload: unknown) =>
      cells[0].callZome<Result>({ zome_name: "paths", fn_name, payload });
    const bytes = (view: Uint8Array) => new Uint8Array(view);

    t.equal(String(Path.from("foo.2:3#barbazii")), "foo.ba.rb.az.barbazii");
    for (const text of ["foo", ".foo..bar.", "foo.2:3#barbazii", "größe.日本語.1:2#🎻🎺🥁"]) {
      const { hash, tag } = await rust<{ hash: Uint8Array; tag: Uint8Array }>("describe_path", text);
      t.deepEqual([Path.from(text).hash(), Path.from(text).tag()], [bytes(hash), bytes(tag)], text);
    }
    for (const [type, text] of [
      ["posts", "all"],
      ["städte", "東京 🗼"],
    ]) {
      t.deepEqual(new Anchor(type, text).hash(), bytes(await rust("create_anchor", [type, text])), `${type}, ${text}`);
    }
  }));

test("a sharded path is a tree that a peer can walk", (t) =>
  runScenario(async (scenario) => {
    const [alice, bob] = await scenario.addPlayersWithSameApp(directory, 2);
    for (const name of ["anna", "anton", "zoe"]) await directory.as(alice).ensure(`users.1:1#${name}`);
    await dhtSync([alice, bob], alice.cells[0].cell_id[0]);

    t.deepEqual(await directory.as(bob).children("users"), ["users.a", "users.z"]);
    t.deepEqual(await directory.as(bob).children("users.a"), ["users.a.anna", "users.a.anton"]);
  }));

test("a bucket set spreads its links", (t) =>
  runScenario(async (scenario) => {
    const [alice, bob] = await scenario.addPlayersWithSameApp(directory, 2);
    const words = Array.from({ length: 32 }, (_, index) => `word ${index}`);
    for (const word of words) await directory.as(alice).store(word);
    await dhtSync([alice, bob], alice.cells[0].cell_id[0]);

    const links = (await bob.ops()).filter(({ type }) => type === "RegisterAddLink");
    t.deepEqual([links.length, new Set(links.map(({ basis }) => basis)).size], [32, 4], "32 links hang on 4 bases");
    for (const bucket of [0, 1, 2, 3]) t.ok((await directory.as(bob).retrieve(bucket)).length < 16, "none has half");
    t.deepEqual((await directory.as(bob).retrieve_all()).sort(), words.sort());
  }));
