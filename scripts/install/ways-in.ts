// The README gives one line for each thing that a reader may already have. Each is pasted into a project that has it.
import { match, ok, strictEqual } from "node:assert";
import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { chatroomDnaPath, chatroomPath } from "../../fixtures/chatroom/chatroom.js";
import { blocksOf, readPage } from "../manual/markdown.js";
import type { Installation } from "./installation.js";
import type { Ended } from "./searched-suite.js";

const TRYORAMA_TEST = `
import { strictEqual } from "node:assert";
import { test } from "node:test";
import { dhtSync, getZomeCaller, runScenario } from "@holochain/tryorama";
test("bob reads", () => runScenario(async (scenario) => {
  const [alice, bob] = await scenario.addPlayersWithSameApp({ appBundleSource: { type: "path", value: "chat.happ" } }, 2);
  const note = await getZomeCaller(alice.cells[0], "chatroom")("write_note", "hello");
  await dhtSync([alice, bob], alice.cells[0].cell_id[0]);
  strictEqual(await getZomeCaller(bob.cells[0], "chatroom")("get_note", note), "hello");
}));`;

const CRATE = `
[package]
name = "chat"
edition = "2021"

[dev-dependencies]
holochain = { version = "0.6", default-features = false, features = ["test_utils"] }
tokio = { version = "1", features = ["macros", "rt-multi-thread"] }`;

export async function startFromTryorama(reader: Installation): Promise<void> {
  const devDependencies = { "@holochain/client": "^0.20.8", "@holochain/tryorama": "^0.19.0" };
  write(reader, "package.json", JSON.stringify({ scripts: { test: "node --test" }, devDependencies }));
  write(reader, "chat.test.mjs", TRYORAMA_TEST);
  copyFileSync(chatroomPath, join(reader.folder, "chat.happ"));
  assertPassed(await reader.paste(lineFor("Tryorama tests")), /✔ bob reads/);
}

export async function startFromRust(reader: Installation): Promise<void> {
  const example = blocksOf(readPage("docs/start/rust-tests.md")).find(({ info }) => info === "rust")!;
  write(reader, "Cargo.toml", CRATE);
  write(reader, "src/lib.rs", "");
  write(reader, "tests/chat.rs", example.code.replace(/"[^"]*\.dna"/, '"chat.dna"'));
  copyFileSync(chatroomDnaPath, join(reader.folder, "chat.dna"));
  assertPassed(await reader.paste(lineFor("Rust tests")), /ok\. 1 passed/);
}

export async function startFromBundle(reader: Installation): Promise<void> {
  copyFileSync(chatroomPath, join(reader.folder, "chat.happ"));
  const { exitCode, stdout, stderr } = await reader.paste(lineFor("only a bundle"));
  ok(exitCode === 0 || exitCode === 1, `Only a finding may make it fail:\n${stderr}`);
  match(stdout, /Who may do what/, stdout + stderr);
}

function lineFor(possession: string): string {
  const [, rest] = readPage("README.md").split(`**I have ${possession}.**`);
  ok(rest, `The README has no way in for those who have ${possession}.`);
  return blocksOf(rest)[0].code;
}

function write({ folder }: Installation, path: string, text: string): void {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), text);
}

function assertPassed({ exitCode, stdout, stderr }: Ended, sign: RegExp): void {
  strictEqual(exitCode, 0, stdout + stderr);
  match(stdout, sign);
}
