import { readFileSync } from "node:fs";
import test from "tape";
import { pack } from "../../protocol/index.js";
import { YamlDocument } from "./yaml-document.js";

const { answers } = JSON.parse(readFileSync(new URL("../../../fixtures/crates/yaml.json", import.meta.url), "utf8"));

/** docs/reference/differences.md lists these. */
const DIFFERENT = [
  "! [1]",
  "{0.0: a, -0.0: b}",
  "[a:]",
  "{a:, b: 1}",
  "[?a]",
  "[-]",
  "[:a]",
  "{: a}",
  String.raw`"\ud83d\ude00"`,
  "a\u2028b",
  "\n  -\ta",
  "\n  : a",
];

function answerTo(yaml) {
  try {
    const { content } = new YamlDocument("dna.yaml", `manifest_version: "0"\nproperties: ${yaml}`);
    return Buffer.from(pack(content.properties)).toString("hex");
  } catch (error) {
    return /^dna\.yaml:\d+:\d+: \S/.test(error.message) ? "refused" : error;
  }
}

test("properties become the bytes that they do with Holochain's YAML reader, or are refused as there", (t) => {
  const differing = answers.filter(([yaml, packed]) => answerTo(yaml) !== packed).map(([yaml]) => yaml);
  t.deepEqual(differing, DIFFERENT);
  t.ok(answers.length > 200);
  t.end();
});
