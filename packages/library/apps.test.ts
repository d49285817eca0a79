import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import test from "tape";
import { chatroomDnaPath, chatroomPath } from "../../fixtures/chatroom/chatroom.js";
import { webAppOf, zipOf } from "../../fixtures/web-app.js";
import { unpackScriptApp } from "../hdk/index.js";
import { defineDna, defineZome } from "../hdk/index.js";
import { packBundle } from "../protocol/index.js";
import { asApp, readApp } from "./apps.js";

test("a damaged TypeScript app is read, or refused with the cause", (t) => {
  const zome = defineZome({ name: "z", entries: { a: {} } });
  const { value } = defineDna({ name: "d", zomes: [zome], line: "0.6", properties: 1 }).appBundleSource;
  const start = value.indexOf("\n".charCodeAt(0)) + 1;
  const outcomes = { read: 0, refused: 0 };
  const property = fc.property(fc.integer({ min: start, max: value.length - 1 }), fc.nat(255), (at, byte) => {
    try {
      readApp({ type: "bytes", value: value.with(at, byte) });
      return ++outcomes.read > 0;
    } catch ({ message }) {
      outcomes.refused++;
      return /^The TypeScript app is damaged \(.+\)\. Give /s.test(message);
    }
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 500 }));
  t.ok(outcomes.read > 20 && outcomes.refused > 20, "both happened");
  t.throws(
    () => unpackScriptApp({ value: Uint8Array.of(...value.subarray(0, start), 0x80) }),
    /app\.name must be text/,
  );
  t.end();
});

test("a DNA is installed only once a scenario has made an app of it", (t) => {
  const happ = { type: "path", value: chatroomPath };
  t.equal(asApp(happ), happ);
  for (const source of [
    { type: "path", value: chatroomDnaPath },
    { type: "bytes", value: readFileSync(chatroomDnaPath) },
  ]) {
    t.throws(() => readApp(source), /it is a DNA, and the Admin API installs only apps/);
    const { name, roles } = readApp(asApp(source));
    t.deepEqual(
      [name, roles.map((role) => [role.name, role.dna])],
      ["chatroom", [["chatroom", readApp(happ).roles[0].dna]]],
    );
  }
  t.end();
});

test("a DNA's own line lets it sit beside WASM of a line that is refused", (t) => {
  const folder = mkdtempSync(join(tmpdir(), "fermata-line-"));
  t.teardown(() => rmSync(folder, { recursive: true }));
  const manifest = { manifest_version: "0", name: "next", integrity: { zomes: [{ name: "i", path: "i.wasm" }] } };
  const wasm = join(folder, "next.dna");
  writeFileSync(wasm, packBundle({ manifest, resources: { "i.wasm": Buffer.from("\0asm /hdi-0.9.0-dev.9/") } }));
  const read = (line) =>
    readApp(defineDna({ name: "d", zomes: [defineZome({ name: "z" })], wasm, line }).appBundleSource);
  t.throws(() => read(), /built for Holochain 0\.8,/);
  t.equal(read("0.7.1").line, "0.7.1");
  t.end();
});

test("a .webhapp is installed only once a scenario has taken the app out of it", (t) => {
  const [happ, zip] = [readFileSync(chatroomPath), zipOf({ "index.html": "" })];
  const source = { type: "bytes", value: webAppOf(zip) };
  t.throws(() => readApp(source), /it is a \.webhapp, and the Admin API installs only apps/);
  t.ok(happ.equals(asApp(source).value));

  // Holochain passes over whatever follows a bundle's gzip.
  const large = Buffer.concat([happ, Buffer.alloc(16 * 2 ** 20)]);
  const { type, value: path } = asApp({ type: "bytes", value: webAppOf(zip, large) });
  t.teardown(() => rmSync(path));
  t.ok(type === "path" && large.equals(readFileSync(path)), "an app too large for a request is given by a path");

  const manifest = { manifest_version: "0", name: "roles", ui: { path: "ui.zip" }, happ: { path: "./a.happ" } };
  const packed = (manifest) => ({ type: "bytes", value: packBundle({ manifest, resources: { "ui.zip": zip } }) });
  t.throws(() => asApp(packed(manifest)), /Cannot read the bundle: it lacks a\.happ, which its manifest names/);
  t.throws(() => asApp(packed({ ...manifest, ui: {} })), /its manifest is wrong at ui\.path/);
  t.throws(() => asApp(packed({ manifest_version: "1", happ_manifest: {} })), /0\.5 or earlier/);
  t.end();
});
