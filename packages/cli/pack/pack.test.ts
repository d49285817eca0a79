import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import fc from "fast-check";
import test from "tape";
import { chatroomDnaPath, chatroomPath } from "../../../fixtures/chatroom/chatroom.js";
import { probeWasm } from "../../../fixtures/probe/bundle.js";
import { zipOf } from "../../../fixtures/web-app.js";
import { codecFor, readAppBundle, readWebApp } from "../../protocol/index.js";
import { packDna } from "./dna.js";
import { ManifestFile } from "./manifest-file.js";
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
  t.match(inDna("properties: null", "properties: &a [*a]"), /^dna.yaml:5:\d+: Properties may be nested 127 deep/);
  t.match(inDna("properties: null", "properties: !mine 1"), /^dna.yaml:5:21: Holochain reads no tag of your own/);
  t.match(inDna(/$/, "---\n"), /^dna.yaml:15:1: A second YAML document/);
  t.match(inDna("properties: null", `properties: ${"[".repeat(50_000)}${"]".repeat(50_000)}`), /^dna.yaml:5:\d+: /);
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

test("an app's stray fields are left out with a warning, unless its line refuses them", async (t) => {
  const stale = HAPP.replace(/( +)clone_limit/, "$1version: ~\n$&").replace(/( +)network_seed/, "$1origin_time: 1\n$&");
  const warnings = [];
  packFolder(folderWith(t, { "dna.yaml": DNA, "happ.yaml": stale }), undefined, (text) => warnings.push(text));
  t.deepEqual(
    warnings.map((text) => /happ.yaml:\d+:\d+: Unknown field "(\w+)".* It is left out\.$/.exec(text)?.[1]),
    ["origin_time", "version"],
  );
  const newer = [...dna.integrity, ...dna.coordinators].map(({ name }, index) => [
    `${name}.wasm`,
    probeWasm(index === 0 ? "integrity" : "coordinator", "0.7"),
  ]);
  t.match(
    refusal(t, { ...Object.fromEntries(newer), "dna.yaml": DNA, "happ.yaml": stale }),
    /^happ.yaml:\d+:7: Unknown field "version"/,
  );
});

test("a built DNA is taken as it is, with a warning, if the dna.yaml beside it cannot be packed", async (t) => {
  const built = readFileSync(chatroomDnaPath);
  for (const yaml of [DNA.replace("path: chatroom.wasm", "path: gone.wasm"), "name: [unclosed"]) {
    const [folder, warnings] = [folderWith(t, { "dna.yaml": yaml, "happ.yaml": HAPP, "chatroom.dna": built }), []];
    const files = packFolder(folder, undefined, (text) => warnings.push(text));
    t.deepEqual(files, [join(folder, "chatroom.happ")]);
    t.equal(hashOf(readAppBundle(readFileSync(files[0])).app.roles[0].dna), hashOf(dna));
    t.match(
      warnings.join(),
      /chatroom\.dna is taken as it is, since it cannot be packed afresh\. .*dna\.yaml:\d+:\d+: /,
    );
  }
});

test("the output may be a new folder, and one that cannot be written is named", async (t) => {
  const folder = folderWith(t, { "dna.yaml": DNA });
  t.deepEqual(packFolder(folder, join(folder, "new/")), [join(folder, "new", "chatroom.dna")]);
  t.throws(() => packFolder(folder, join(folder, "dna.yaml", "x.dna")), /Cannot write .*x\.dna: E/);
});

test("a damaged manifest is packed, or refused with its place", async (t) => {
  const emptyWasm = Buffer.from("0061736d01000000", "hex");
  const file = join(folderWith(t, { "chatroom.wasm": emptyWasm, "chatroom_integrity.wasm": emptyWasm }), "dna.yaml");
  const junk = fc.constantFrom(
    ..."\n\t\0 -:[]{},&*!|>'\"#%?~é",
    "",
    ": ",
    "- ",
    "&a ",
    "*a",
    "!!set ",
    "null",
    "1e999",
    "---",
  );
  const edits = fc.array(fc.tuple(fc.nat(DNA.length), fc.nat(8), junk), { minLength: 1, maxLength: 3 });
  const outcomes = { packed: 0, refused: 0 };
  const property = fc.property(edits, (chosen) => {
    writeFileSync(
      file,
      chosen.reduce((text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut), DNA),
    );
    try {
      packDna(new ManifestFile(file));
      outcomes.packed++;
    } catch (error) {
      if (!/dna\.yaml:\d+(:\d+)?: \S/.test(error.message)) throw error;
      outcomes.refused++;
    }
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 400 }));
  t.ok(outcomes.packed > 0 && outcomes.refused > 0, "both happened");
});

test("a web-happ.yaml is packed with its zip and its app", (t) => {
  const zip = zipOf({ "index.html": "<h1>Chat</h1>" });
  const manifest = "manifest_version: '0'\nname: chat\nui:\n  path: ui/dist.zip\nhapp:\n  path: ./chatroom.happ\n";
  const folder = folderWith(t, { "dna.yaml": DNA, "happ.yaml": HAPP, "web-happ.yaml": manifest, "ui/dist.zip": zip });
  const written = packFolder(join(folder, "web-happ.yaml"));
  t.deepEqual(
    written,
    ["chatroom.dna", "chatroom.happ", "chat.webhapp"].map((name) => join(folder, name)),
  );
  const { ui, happ } = readWebApp(readFileSync(written[2]));
  t.ok(Buffer.from(ui).equals(zip));
  t.equal(hashOf(readAppBundle(happ).app.roles[0].dna), hashOf(dna));

  t.match(refusal(t, { "web-happ.yaml": manifest }), /^web-happ.yaml:4:9: There is no file .* Build the UI and zip it/);
  t.match(refusal(t, { "web-happ.yaml": manifest, "ui/dist.zip": "<html>" }), /dist\.zip is not a zip file/);
  t.match(refusal(t, { "web-happ.yaml": manifest, "ui/dist.zip": zip }), /:6:9: .* Pack the app first/);
  t.end();
});
