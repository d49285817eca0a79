import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test from "tape";
import { chatroom } from "../../fixtures/chatroom/chatroom.js";
import { readApp } from "./apps.js";
import { shapesOf } from "./shapes.js";

test("shapes are kept by the WASM's content, and learned again if the cache is damaged", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "fermata-shapes-"));
  const earlier = process.env.FERMATA_CACHE;
  process.env.FERMATA_CACHE = folder;
  t.teardown(() => {
    process.env.FERMATA_CACHE = earlier ?? "";
    rmSync(folder, { recursive: true });
  });
  const files = () => readdirSync(folder).map((name) => [name, statSync(join(folder, name)).ino]);
  const app = readApp(chatroom.appBundleSource);
  const learned = JSON.stringify(await shapesOf(app));
  const written = files();

  const renamed = structuredClone(app);
  renamed.roles[0].dna.coordinators[0].name = "other";
  const [{ coordinators }] = (await shapesOf(renamed)).roles;
  t.deepEqual(coordinators[0], { ...JSON.parse(learned).roles[0].coordinators[0], name: "other" });
  t.deepEqual(files(), written, "nothing was learned again");

  for (const [name] of written) writeFileSync(join(folder, name), "damaged");
  t.equal(JSON.stringify(await shapesOf(app)), learned);
});
