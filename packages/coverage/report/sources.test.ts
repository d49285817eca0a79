import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "tape";
import { newFolder } from "../../../fixtures/coverage.js";
import { findSource, linkTypeNames } from "./sources.js";

test("a source is found where it was built, or else from the root upwards", (t) => {
  const root = newFolder(t);
  mkdirSync(join(root, "src"));
  writeFileSync(join(root, "src", "lib.rs"), "one\r\ntwo\r\n");
  const found = { path: join(root, "src", "lib.rs"), name: "src/lib.rs", text: ["one", "two"] };
  t.deepEqual(findSource({ folder: root, path: "src/lib.rs" }, join(root, "..")), found);
  t.deepEqual(findSource({ folder: "/build/source", path: "src/lib.rs" }, join(root, "tests")), found);
  t.deepEqual(findSource({ folder: "/build/source", path: "src/gone.rs" }, root), {
    path: "/build/source/src/gone.rs",
    name: "src/gone.rs",
    text: null,
  });
  t.end();
});

test("link types get their names from the source only where there can be no doubt", (t) => {
  const namesIn = (text, count = 2) => linkTypeNames([{ text: text.split("\n") }], count);
  const declared =
    '#[hdk_link_types]\n#[derive(Serialize)]\npub enum Links {\n /// One, {or} two\n A,\n #[serde(rename = "b")] B, /* C, */\n}';
  t.deepEqual(namesIn(declared), ["A", "B"]);
  t.deepEqual(
    [namesIn(declared, 3), namesIn(declared + declared), namesIn("#[hdk_link_types] enum Links { A = 1, B = 0 }")],
    Array(3).fill(undefined),
  );
  t.end();
});
