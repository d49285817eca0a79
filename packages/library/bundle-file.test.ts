import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test from "tape";
import { chatroomDnaPath, chatroomPath } from "../../fixtures/chatroom/chatroom.js";
import { readBundleFile } from "./bundle-file.js";

test("a bundle's file is read once while it stays the same, and a fresh one every time", (t) => {
  t.equal(readBundleFile(chatroomPath), readBundleFile(chatroomPath));
  t.deepEqual([readBundleFile(chatroomPath).dnaName, readBundleFile(chatroomDnaPath).dnaName], [null, "chatroom"]);

  const folder = mkdtempSync(join(tmpdir(), "bundle-file-"));
  t.teardown(() => rmSync(folder, { recursive: true }));
  const path = join(folder, "app.happ");
  writeFileSync(path, "one");
  const first = readBundleFile(path);
  t.notEqual(readBundleFile(path), first);
  writeFileSync(path, "two");
  t.notEqual(readBundleFile(path).digest, first.digest);
  t.end();
});
