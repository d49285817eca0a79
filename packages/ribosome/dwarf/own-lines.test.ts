import fc from "fast-check";
import test from "tape";
import { lineOf, linesBundle } from "../../../fixtures/lines/lines.js";
import { hashOf, pack, unpack } from "../../protocol/index.js";
import { instrument, wasmZome } from "../index.js";
import { Reader, readSections, SECTION, writeSections } from "../wasm/binary.js";
import { functionBodies } from "../wasm/decoder.js";
import { isOwnFile } from "./own-files.js";
import { readOwnLines } from "./own-lines.js";

const { "plain.wasm": plain, "optimised.wasm": optimised } = linesBundle().resources;
const nameOf = ({ id, body }) => (id === SECTION.custom ? new Reader(body).name() : "");
const isDebug = (section) => nameOf(section).startsWith(".debug");
const debugOf = (wasm) => readSections(wasm).filter(isDebug);
const zomeOf = (wasm, counting) =>
  wasmZome(hashOf("wasm", wasm), () => instrument(wasm, counting), "0.6", {}, counting);

function helpFor(zome, fn) {
  try {
    zome.call(fn, pack(0), () => null);
  } catch (error) {
    return error.message
      .split("\n")
      .slice(1)
      .map((line) => line.replace(/(\.rs:\d+):\d+/, "$1").trim());
  }
}

/** `change` gets a copy of the section, and may give another. With null the section is left out. */
function changed(wasm, name, change) {
  const sections = readSections(Uint8Array.from(wasm)).flatMap((section) => {
    if (nameOf(section) !== name) return section;
    const body = change(section.body, name.length + 1);
    return body === null ? [] : { ...section, body: body ?? section.body };
  });
  return writeSections(sections);
}

for (const counting of [undefined, "lines", "blocks"]) {
  test(`a panic names its line and its stack, when counting ${counting ?? "nothing"}`, (t) => {
    const [sums, lib] = ["plain/src/sums.rs", "plain/src/lib.rs"];
    const place = `${sums}:${lineOf(sums, "checked_div")}`;
    t.deepEqual(helpFor(zomeOf(plain, counting), "share").slice(0, 3), [
      `The zome panicked at ${place}. WASM drops a panic's message: return an error to keep it.`,
      `in divide (${place})`,
      `in share (${lib}:${lineOf(lib, "sums::divide")})`,
    ]);
    t.end();
  });
}

test("functions that were inlined keep their frames", (t) => {
  const lib = "optimised/src/lib.rs";
  t.deepEqual(helpFor(zomeOf(optimised), "average").slice(1, 3), [
    `in mean (${lib}:${lineOf(lib, "checked_div")})`,
    `in average (${lib}:${lineOf(lib, "Ok(mean")})`,
  ]);
  t.end();
});

test("only the author's files are counted, and their blocks have the same numbers whatever else is", (t) => {
  const map = zomeOf(plain, "lines").lineMap();
  t.deepEqual(map.files.map(({ folder, path }) => `${folder} ${path}`).sort(), [
    "fixtures/lines abi/src/lib.rs",
    "fixtures/lines plain/src/lib.rs",
    "fixtures/lines plain/src/sums.rs",
  ]);
  t.deepEqual(zomeOf(plain, "blocks").lineMap(), map);
  t.end();
});

const FAULTS = {
  stripped: [changed(optimised, ".debug_line", () => null), /built without line tables, or stripped/],
  "half stripped": [changed(optimised, ".debug_info", () => null), /damaged: the section .debug_info is missing/],
  "cut short": [
    changed(optimised, ".debug_line", (body) => body.subarray(0, 40)),
    /damaged: a unit is longer than its section/,
  ],
  "of DWARF 5": [
    changed(optimised, ".debug_info", (body, start) => {
      for (let at = start; at < body.length; at += 4 + Buffer.from(body).readUInt32LE(at)) body[at + 4] = 5;
    }),
    /DWARF 5/,
  ],
  "of dependencies alone": [
    changed(optimised, ".debug_line", (body) =>
      Buffer.from(
        Buffer.from(body).toString("latin1").replace("optimised/src", "dep-1.2.3/src").replace("abi/src", "vendor/"),
        "latin1",
      ),
    ),
    /only for Rust's library and for dependencies/,
  ],
  "of other code": [
    writeSections([...readSections(optimised).filter((section) => !isDebug(section)), ...debugOf(plain)]),
    /do not fit the code/,
  ],
};

for (const [fault, [wasm, reason]] of Object.entries(FAULTS)) {
  test(`a zome whose line tables are ${fault} runs, and says why it has no lines`, (t) => {
    const zome = zomeOf(wasm, "lines");
    t.equal(unpack(zome.call("average", pack(3), () => null)), 200);
    t.match(zome.lineMap().reason, reason);
    t.match(helpFor(zome, "average").at(-1), reason);
    t.end();
  });
}

test("any damage to the tables gives lines within the code, or a reason", (t) => {
  const { body: code } = readSections(optimised).find(({ id }) => id === SECTION.code);
  const bodies = functionBodies(code);
  const sections = debugOf(optimised).map((section) => [
    nameOf(section),
    section.body.subarray(nameOf(section).length + 1),
  ]);
  const kinds = new Set();
  const damage = fc.tuple(
    fc.nat(sections.length - 1),
    fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 40, size: "max" }),
  );
  const property = fc.property(damage, ([which, bytes]) => {
    const [name, original] = sections[which];
    const copy = Uint8Array.from(original);
    for (const [at, byte] of bytes) copy[at % copy.length] = byte;
    const read = readOwnLines(new Map([...sections, [name, copy]]), () => bodies);
    kinds.add("reason" in read);
    return "reason" in read || read.stretches.every(({ start, end }) => 0 < start && start < end && end <= code.length);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
  t.equal(kinds.size, 2);
  t.end();
});

test("the author's files are told from Rust's and from dependencies'", (t) => {
  const own = [
    ["/home/me/app", "dnas/chat/zomes/coordinator/chat/src/lib.rs"],
    ["/home/me/app-0.2.0", "zomes/library/src/lib.rs"],
    ["/build/source", "/build/shared/src/lib.rs"],
    ["C:/Users/me/app", "src/lib.rs"],
  ];
  const foreign = [
    ["/home/me/app", "/rustc/59807616e1fa2540724bfbac14d7976d7e4a3860/library/core/src/option.rs"],
    ["/home/me/app", "/home/me/.rustup/toolchains/stable/lib/rustlib/src/rust/library/test/src/lib.rs"],
    ["/home/me/app", "/rust/deps/dlmalloc-0.2.7/src/lib.rs"],
    ["/home/me/.cargo/registry/src/index-0123/hdk-0.6.3", "src/entry.rs"],
    ["/home/me/.cargo/git/checkouts/profiles-0123/abc", "crates/coordinator/src/lib.rs"],
    ["crates/hdk-0.7.0-dev.3", "src/lib.rs"],
    ["/nix/store/abc-vendor-cargo-deps/0123/serde-1.0.228", "src/de/mod.rs"],
    ["/home/me/app", "target/release/build/chat-0123456789abcdef/out/made.rs"],
    ["/home/me/app", "src/fast.c"],
  ];
  t.deepEqual(
    [...own, ...foreign].filter(([folder, path]) => isOwnFile({ folder, path })),
    own,
  );
  t.end();
});
