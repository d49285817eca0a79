import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import test from "tape";
import { chatroomPath } from "../../../fixtures/chatroom/chatroom.js";
import { codecFor, readAppBundle } from "../../protocol/index.js";
import { packFolder } from "./pack.js";

const original = readAppBundle(readFileSync(chatroomPath));
const { dna } = original.app.roles[0];
const manifestOf = (name) => readFileSync(join(dirname(chatroomPath), name), "utf8");
const [DNA, HAPP] = [manifestOf("dna.yaml"), manifestOf("happ.yaml")];

function folderWith(t, files) {
  const folder = mkdtempSync(join(tmpdir(), "fermata-pack-"));
  t.teardown(() => rmSync(folder, { recursive: true }));
  const zomes = [...dna.integrity, ...dna.coordinators].map(({ name, code }) => [
    `${name}.wasm`,
    original.wasm.get(code.hash),
  ]);
  for (const [name, content] of [...zomes, ...Object.entries(files)]) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

const packedDna = (folder) => readAppBundle(readFileSync(packFolder(folder).at(-1))).app.roles[0].dna;
const hashOf = (def) => codecFor(def.line).hashDna(def);

function refusal(t, files) {
  const folder = folderWith(t, files);
  try {
    return packFolder(folder).join();
  } catch (error) {
    t.notOk(existsSync(join(folder, "chatroom.dna")), "nothing is written");
    return error.message.replaceAll(join(folder, "x").slice(0, -1), "");
  }
}

test("an app is packed with its DNAs, however its manifests were saved", async (t) => {
  const savers = {
    "UTF-8": (text) => text,
    "byte-order mark and CRLF": (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`,
    "UTF-16LE": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
    "UTF-16BE without a mark": (text) => Buffer.from(text, "utf16le").swap16(),
  };
  for (const [name, save] of Object.entries(savers)) {
    t.equal(hashOf(packedDna(folderWith(t, { "dna.yaml": save(DNA), "happ.yaml": save(HAPP) }))), hashOf(dna), name);
  }
});

test("properties keep their order and their types, as Holochain reads them", async (t) => {
  const properties = "{ b: 1.0, 2: 18446744073709551615, 1: 007, a: [-0x10, yes, é, ~] }";
  const packed = packedDna(folderWith(t, { "dna.yaml": DNA.replace("properties: null", `properties: ${properties}`) }));
  const expected = "84 a162 cb3ff0000000000000 02 cfffffffffffffffff 01 a3303037 a161 94 f0 a3796573 a2c3a9 c0";
  t.equal(Buffer.from(packed.modifiers.properties).toString("hex"), expected.replaceAll(" ", ""));
});

test("a wrong manifest is refused with its file, line and cause", async (t) => {
  const inDna = (from, to) => refusal(t, { "dna.yaml": DNA.replace(from, to), "happ.yaml": HAPP });
  const inHapp = (from, to) => refusal(t, { "dna.yaml": DNA, "happ.yaml": HAPP.replace(from, to) });
  t.match(inDna('"0"', '"1"'), /^dna.yaml:1:19: manifest_version is "1", but/);
  t.equal(
    inDna("properties", "origin_time"),
    'dna.yaml:5:3: Unknown field "origin_time". The fields here are network_seed, properties, zomes.',
  );
  t.equal(inDna("seed: null", "seed: 12"), 'dna.yaml:4:17: network_seed should be text (write "12", in quotes).');
  t.match(inDna("  properties", "\tproperties"), /^dna.yaml:5:1: Tabs are not allowed/);
  t.match(inDna("path: chatroom.wasm", "path: gone.wasm"), /^dna.yaml:12:13: There is no file at gone.wasm\. Build/);
  t.equal(inDna("path: chatroom.wasm", "path: happ.yaml"), "dna.yaml:12:13: happ.yaml is not a WASM file.");
  t.match(
    inDna("        - name: chatroom_integrity", "        - name: other"),
    /^dna.yaml:14:17: .*Choose from chatroom_integrity\.$/,
  );
  t.match(inDna("properties: null", "properties: &a [*a]"), /^dna.yaml:5:\d+: Properties may be nested 100 deep/);
  t.match(inHapp("strategy: create", "strategy: clone"), /^happ.yaml:7:17: Unknown strategy "clone"/);
  t.match(inHapp("limit: 5", "limit: -1"), /^happ.yaml:15:20: clone_limit should be a whole number/);
  t.match(inHapp("chatroom.dna", "other.dna"), /^happ.yaml:10:13: .* The dna.yaml there makes chatroom.dna\.$/);
  t.match(inHapp("name: chatroom", "name: ../up"), /^happ.yaml:2:7: This name cannot be a file's/);
  t.match(refusal(t, { "dna.yaml": "" }), /^dna.yaml:1:1: The manifest is missing/);
  t.match(
    refusal(t, { "dna.yaml": Buffer.from(`${DNA}# café`, "latin1") }),
    /^dna.yaml:15: This line is not valid UTF-8/,
  );
  t.match(refusal(t, {}), /^There is no happ.yaml or dna.yaml in /);
});
