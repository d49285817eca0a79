// Every form of serde's, on the real decoders of fixtures/forms.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import test from "tape";
import ts from "typescript";
import { z } from "zod";
import { formsBundle } from "../../fixtures/forms/bundle.js";
import { probeApp } from "../../fixtures/probe/bundle.js";
import { Random } from "../backends/simulation/random.js";
import { loadZome, readApp, shapesOf } from "../library/index.js";
import { hashFromBytes, pack } from "../protocol/index.js";
import { callsModule, gapsOf, generate, isBytes, isObject, jsonSchemaOf, kindOfHash, misfitOf } from "./index.js";
import { askFunction } from "./probing/decoders.js";
import { explainPayload } from "./values/explain.js";
import { TypeWriter } from "./writing/type-writer.js";

const STRAYS = [null, true, -1, 256, 0.5, "other", [], {}, [1, 2, 3], Uint8Array.of(255)];

async function formsOf(line, name) {
  const app = readApp({ type: "bytes", value: formsBundle(line, name) });
  const shapes = await shapesOf(app);
  const { functions } = shapes.roles[0].coordinators[0];
  const sandbox = loadZome(app.roles[0].dna.coordinators[0].code, app.line).sandbox(1e6);
  const decodes = (fn, value) => askFunction(sandbox, fn, pack(value)).reply === null;
  return {
    line: app.line,
    shapes,
    functions,
    decodes,
    inputOf: (fn) => functions.find(({ name }) => name === fn).input,
  };
}

/** Changes one thing somewhere: drops a part, or puts another value in its place. */
function spoil(value, random) {
  const keys = Array.isArray(value) || isObject(value) ? Object.keys(value) : [];
  if (keys.length === 0 || random.below(8) === 0) return STRAYS[random.below(STRAYS.length)];
  const [key, isDropped] = [keys[random.below(keys.length)], random.below(5) === 0];
  const entries = Object.entries(value).flatMap(([name, item]) =>
    name !== key ? [[name, item]] : isDropped ? [] : [[name, spoil(item, random)]],
  );
  return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

const [older, newer] = [await formsOf("0.6"), await formsOf("0.7")];
const { inputOf } = older;

for (const { line, shapes, functions, decodes } of [older, newer]) {
  test(`${line}: only what serde keeps to itself is unknown`, async (t) => {
    t.deepEqual(
      functions.flatMap(({ name, input }) => gapsOf(input).map(({ path }) => name + path)),
      ["flattened", "picky", "picky.code", "untagged"],
    );
    const { entryTypes } = shapes.roles[0].integrity[0];
    t.deepEqual(
      entryTypes.map(({ shape }) => shape.fields.map(({ name }) => name)),
      [["title", "reply_to"], ["key"]],
    );
    t.equal(functions.find(({ name }) => name === "echo").rustResult, "Vec<(u8, Option<Secret>)>");
  });

  test(`${line}: the zome decodes what is generated, and the checker agrees with it on what is spoilt`, async (t) => {
    const random = new Random(1, "values");
    for (const { name, input } of functions.filter(({ name }) => !["picky", "spin"].includes(name))) {
      const values = Array.from({ length: 40 }, () => generate(input, random));
      t.deepEqual(
        values.filter((value) => value === undefined || !decodes(name, value) || misfitOf(input, value)),
        [],
        name,
      );
      if (gapsOf(input).length > 0) continue;
      const spoilt = values.map((value) => spoil(value, random));
      t.deepEqual(
        spoilt.filter((value) => decodes(name, value) !== !misfitOf(input, value)),
        [],
      );
    }
    t.equal(
      generate(functions.find(({ name }) => name === "picky").input, random),
      undefined,
      "and nothing is guessed",
    );
  });
}

test("a zome for 0.7 gives the same signatures as its twin for 0.6", async (t) => {
  const [before, after] = await Promise.all(
    ["0.6", "0.7"].map(async (line) => {
      const { roles } = await shapesOf(readApp(probeApp({ line, hasPaths: true }).appBundleSource));
      return roles[0].coordinators.find(({ name }) => name === "paths").functions;
    }),
  );
  const writer = new TypeWriter();
  const signatures = after.map(({ name, input, rustResult }) => `${name}(${writer.type(input, name)}) ${rustResult}`);
  t.ok(signatures.includes("create_anchor([string, string]) EntryHash"));
  t.equal(writer.declarations.get("PathInput"), "type PathInput = string | string[] | Uint8Array[] | object;");
  t.equal(JSON.stringify(after), JSON.stringify(before));
});

test("under --strict, the module of each line, with its client, takes right calls and refuses wrong ones", async (t) => {
  t.deepEqual([older.line, newer.line], ["0.6", "0.7.1"]);
  const forNewerClient = (text) => text.replace("@holochain/client", "holochain-client-0.21");
  const calls = readFileSync(new URL("../../fixtures/forms/calls.ts.txt", import.meta.url), "utf8");
  const hostile = callsModule((await formsOf("0.6", '*/\n"; throw 1; //\u2028`${x}`')).shapes);
  const sources = {
    "module.ts": callsModule(older.shapes),
    "calls.ts": calls,
    "hostile.ts": hostile,
    "newer.ts": forNewerClient(callsModule(newer.shapes)),
    "newer-calls.ts": forNewerClient(calls).replace("./module.js", "./newer.js"),
  };
  const wrong = calls.split("\n").flatMap((text, index) => (text.endsWith("// wrong") ? `calls.ts:${index + 1}` : []));
  t.deepEqual(linesWithErrors(sources), [...wrong, ...wrong.map((place) => `newer-${place}`)]);
  t.doesNotMatch(hostile, /^"; throw|\u2028/m);
});

test("a JSON Schema takes the generated values, and not the wrong ones", async (t) => {
  const random = new Random(1, "schema");
  const asJson = (value) =>
    JSON.parse(
      JSON.stringify(value, (_, item) => (!isBytes(item) ? item : kindOfHash(item) ? hashFromBytes(item) : [...item])),
    );
  for (const [fn, wrong] of Object.entries({
    nested: { item: {}, name: "" },
    hashes: {},
    internal: { type: "Newtype" },
    adjacent: { t: "Tuple", c: [256, ""] },
    expression: { Add: { left: { Number: 1 }, right: { Number: "1" } } },
    strict: { wait: { secs: 1, nanos: 1 }, more: 1 },
  })) {
    const schema = z.fromJSONSchema(jsonSchemaOf(inputOf(fn)));
    const values = Array.from({ length: 20 }, () => asJson(generate(inputOf(fn), random)));
    t.deepEqual(
      [...values, wrong].filter((value) => !schema.safeParse(value).success),
      [wrong],
      fn,
    );
  }
});

test("a wrong payload's fault is placed and named", async (t) => {
  for (const [fn, value, said] of [
    [
      "external",
      "unit",
      'payload must be one of "Unit", { Newtype: … }, { Tuple: … }, { Struct: … }, but got "unit". Did you mean "Unit" in place of "unit"?',
    ],
    ["external", { Tuple: [256, true] }, "payload.Tuple[0] must be a whole number from 0 to 255, but got 256."],
    [
      "internal",
      { type: "Strcut" },
      'payload.type must be one of "Unit", "Newtype", "Struct", but got "Strcut". Did you mean "Struct" in place of "Strcut"?',
    ],
    [
      "renamed",
      { first_name: "a" },
      'payload.firstName is missing. It must be a string. Did you mean "firstName" in place of "first_name"?',
    ],
    ["tree", { label: "", children: [{ label: 1 }] }, "payload.children[0].label must be a string, but got 1."],
    [
      "collections",
      { by_number: { 1: "a" } },
      'payload.by_number must be a map in which each key is a whole number from 0 to 4294967295, but got "1".',
    ],
    [
      "strict",
      { wiat: 1 },
      'payload.wiat is not allowed in an object { wait }. Did you mean "wait" in place of "wiat"?',
    ],
    ["maybe", "1", 'payload must be a whole number from 0 to 4294967295, or null, but got "1".'],
    ["picky", { code: "no hash sign", after: true }, null],
  ]) {
    t.equal(explainPayload(inputOf(fn), pack(value)), said);
  }
});

/** The files are placed in this folder, so that they find the client, and are never written. */
function linesWithErrors(sources) {
  const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url)).replaceAll("\\", "/");
  const files = new Map(Object.entries(sources).map(([name, text]) => [pathOf(name), text]));
  const options = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    types: [],
    lib: ["lib.es2020.d.ts"],
    module: ts.ModuleKind.NodeNext,
  };
  const host = ts.createCompilerHost(options);
  host.fileExists = (path) => files.has(path) || ts.sys.fileExists(path);
  host.readFile = (path) => files.get(path) ?? ts.sys.readFile(path);
  const lines = ts
    .getPreEmitDiagnostics(ts.createProgram([...files.keys()], options, host))
    .map(
      ({ file, start }) => `${file.fileName.split("/").at(-1)}:${file.getLineAndCharacterOfPosition(start).line + 1}`,
    );
  return [...new Set(lines)];
}
