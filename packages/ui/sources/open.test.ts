import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import test from "tape";
import { chatroomPath } from "../../../fixtures/chatroom/chatroom.js";
import { webAppOf, zipOf } from "../../../fixtures/web-app.js";
import { listenOnLoopbacks } from "../host/loopbacks.js";
import { openUiSource } from "./open.js";

const FILES = {
  "index.html": "home",
  "assets/app.js": "script",
  "assets/é b.wasm": "\0asm",
  "help/index.html": "help",
};

function folderWith(t, files) {
  const folder = mkdtempSync(join(tmpdir(), "fermata-ui-"));
  t.teardown(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

const within = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [folder + name, text]));
const refusalOf = (ui) => openUiSource(ui).then(String, ({ message }) => message);
const fileWith = (t, name, bytes) => join(folderWith(t, { [name]: bytes }), name);

async function ask(source, url, headers = {}, method = "GET") {
  const { status, headers: given, body } = await source.answer({ method, url, headers });
  return status === 200 ? `${given["content-type"]} ${body}` : status;
}

/** Changes the unpacked size that the zip's directory states for its last file. */
function claiming(zip, sizeBytes) {
  const bytes = Buffer.from(zip);
  bytes.writeUInt32LE(sizeBytes, bytes.lastIndexOf("PK\x01\x02") + 24);
  return bytes;
}

test("a folder, a zip and a .webhapp are served alike", async (t) => {
  const wrapped = zipOf({ ...within("dist/", FILES), "__MACOSX/dist/._index.html": "" });
  const folder = folderWith(t, { ...within("ui/", FILES), "secret.txt": "secret", "a.zip": zipOf(FILES) });
  const uis = [pathToFileURL(join(folder, "ui")), join(folder, "a.zip"), fileWith(t, "a.webhapp", webAppOf(wrapped))];
  const sources = await Promise.all(uis.map(openUiSource));
  const expected = {
    "/?room=1": "text/html home",
    "/assets/app.js?v=2": "text/javascript script",
    "/assets/%C3%A9%20b.wasm": "application/wasm \0asm",
    "/help/": "text/html help",
    "/rooms/7": "text/html home",
    "/assets/gone.js": 404,
    "/assets/app.js/x.js": 404,
    "/../secret.txt": 403,
    "/assets/%2e%2e%2f..%2Fsecret.txt": 403,
    "/..%5csecret.txt": 403,
    "/index.html%00": 403,
    "/%ff": 400,
  };
  for (const source of sources) {
    const answers = await Promise.all(Object.keys(expected).map(async (url) => [url, await ask(source, url)]));
    t.deepEqual(Object.fromEntries(answers), expected);
    t.equal(await ask(source, "/users/a.b", { accept: "text/html" }), "text/html home", "a route may have a dot");
    t.equal(await ask(source, "/", {}, "PUT"), 405);
  }
  t.equal(sources[1].warning, undefined);
  t.match(sources[2].warning, /is inside dist\/, and a launcher looks for it at the top/);

  symlinkSync(folder, join(folder, "ui/out"), "junction");
  symlinkSync(join(folder, "ui/assets"), join(folder, "ui/in"), "junction");
  t.equal(await ask(sources[0], "/out/secret.txt"), 403);
  t.equal(await ask(sources[0], "/in/app.js"), "text/javascript script");
});

test("a zip is held to the limits of a bundle", async (t) => {
  const zip = zipOf({ "index.html": "home", "large.bin": new Uint8Array(2 ** 20) });
  t.match(await refusalOf(fileWith(t, "a.zip", claiming(zip, 2 ** 28))), /unpacks to more than the limit of 256 MiB/);
  const understated = await openUiSource(fileWith(t, "a.zip", claiming(zip, 10)));
  t.match(await ask(understated, "/large.bin").catch(String), /Cannot read .*a\.zip: too many bytes/);
  t.match(await refusalOf(fileWith(t, "a.zip", zipOf({ ...FILES, "../x": "" }))), /invalid relative path: \.\.\/x/);
});

test("a UI that cannot be served is refused with the cause", async (t) => {
  const closed = await listenOnLoopbacks(0, { request() {}, upgrade() {} });
  closed.close();
  const source = folderWith(t, { "index.html": '<script type="module" src="/src/main.ts"></script>' });
  const cases = [
    [undefined, /^undefined is no UI\. Give/],
    ["localhost:5173", /^There is no UI at .* URL such as http:\/\/localhost:5173/],
    [folderWith(t, { "app.js": "" }), /^There is no index\.html in .* Build the UI/],
    [source, /holds the UI's source: its index\.html loads \/src\/main\.ts/],
    [join(source, "index.html"), /is one page\. Give its folder/],
    [chatroomPath, /chatroom\.happ holds no UI/],
    [
      fileWith(t, "a.webhapp", webAppOf(zipOf({ "app.js": "" }))),
      /no index\.html at the top of .*a\.webhapp, which holds app\.js/,
    ],
    [fileWith(t, "a.webhapp", webAppOf(Buffer.from("text"))), /^Cannot read the UI's zip in .*a\.webhapp: .*not a zip/],
    [fileWith(t, "a.webhapp", readFileSync(chatroomPath).subarray(0, 999)), /a\.webhapp: it is cut short/],
    ["http://ui.example:5173", /is not a URL on this machine/],
    [
      `http://localhost:${closed.port}`,
      /^Cannot reach the dev server at http:\/\/localhost:\d+: nothing listens there/,
    ],
  ];
  for (const [ui, cause] of cases) t.match(await refusalOf(ui), cause);
});
