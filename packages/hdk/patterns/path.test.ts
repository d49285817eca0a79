import fc from "fast-check";
import test from "tape";
import { probeApp } from "../../../fixtures/probe/probe.js";
import { runScenario } from "../../index.js";
import { Anchor, defineZome, Path } from "../index.js";

const hex = (bytes) => Buffer.from(bytes).toString("hex");
const simulated = (name, body) =>
  test(name, (t) => runScenario((scenario) => body(t, scenario), true, { backend: "simulation" }));
const rustOn = async (scenario, line) => {
  const player = await scenario.addPlayerWithApp(probeApp({ hasPaths: true, line }));
  return { player, rust: (fn_name, payload) => player.cells[0].callZome({ zome_name: "paths", fn_name, payload }) };
};

const piece = fc.constantFrom(".", ".", "#", ":", "+", "0", "1", "2", "2:3#", "1:2#", "ab", "é", "🎻", "\n", "٣", " ");
const TEXTS = [
  ...["", ".", "2:3#", "0:3#abc", "2:0#abc", "2::+1##a#b", "+1:1#ab", "01:02#abc", "4294967296:1#a", "3:9#abcd"],
  ...fc.sample(
    fc.array(piece, { maxLength: 10 }).map((pieces) => pieces.join("")),
    { seed: 1, numRuns: 200 },
  ),
];

for (const line of ["0.6", "0.7"]) {
  simulated(`text is read as the Rust hdk ${line} reads it`, async (t, scenario) => {
    const { rust } = await rustOn(scenario, line);
    const summary = (text, components, ...rest) => [text, components.map(hex), ...rest.map(hex)];
    const [ours, theirs] = [[], []];
    for (const text of TEXTS) {
      const [path, { components, hash, tag, root }] = [Path.from(text), await rust("describe_path", text)];
      ours.push(summary(text, path.components, path.hash(), path.tag(), Path.rootHash()));
      theirs.push(summary(text, components, hash, tag, root));
    }
    t.deepEqual(ours, theirs);
  });
}

const zome = defineZome({
  name: "paths",
  links: { path: {} },
  functions: {
    ensure_path: (hdk, text) => Path.from(text).typed(hdk, "path").ensure(),
    path_exists: (hdk, text) => Path.from(text).typed(hdk, "path").exists(),
    path_children_paths: async (hdk, text) =>
      (await Path.from(text).typed(hdk, "path").childrenPaths()).map((path) => path.components),
    create_anchor: (hdk, [type, text]) => new Anchor(type, text).typed(hdk, "path").ensure(),
    anchor_tags: (hdk, type) => new Anchor(type).texts(hdk, "path"),
    anchor_types: (hdk) => Anchor.types(hdk, "path"),
    details: (hdk, text) => Path.from(text).typed(hdk, "path").childrenDetails(),
    unlink: (hdk, link) => hdk.deleteLink(link),
  },
});

simulated("the same steps write the same links, and give the same answers, as in Rust", async (t, scenario) => {
  const { player, rust } = await rustOn(scenario, "0.6");
  const twin = await scenario.addPlayerWithApp(zome);
  const ours = zome.as(twin);
  for (const [fn, input] of [
    ["path_exists", "a.b"],
    ...["a.zz.c", "a.b", "a.b", "a.ü", ""].map((text) => ["ensure_path", text]),
    ...["a", "a.zz", "a.c", ""].map((text) => ["path_exists", text]),
    ...["a", "not.yet"].map((text) => ["path_children_paths", text]),
    ...["🗼", "￮", "b", "aa", ""].map((text) => ["create_anchor", ["städte", text]]),
    ["anchor_tags", "städte"],
  ]) {
    const [got, wanted] = [await ours[fn](input), await rust(fn, input)];
    if (fn !== "ensure_path") t.deepEqual(got, wanted, `${fn} ${input}`);
  }
  const linksOf = async (who) =>
    (await who.chain())
      .filter(({ type }) => type === "CreateLink")
      .map(({ base, target, tag }) => [base, target, hex(tag)]);
  t.deepEqual(await linksOf(twin), await linksOf(player));
  t.deepEqual(await ours.anchor_types(), ["städte"]);

  await ours.unlink((await ours.details("a.zz"))[0].link.hash);
  t.deepEqual([await ours.path_exists("a.zz.c"), (await ours.details("a.zz"))[0].deletes.length], [false, 1]);
});

test("parents, leaves, roots and anchors", (t) => {
  const path = Path.from("a.bé.c");
  t.deepEqual([String(path.parent()), path.leafText(), path.isRoot()], ["a.bé", "c", false]);
  t.deepEqual([Path.from("a").parent(), Path.from("a").isRoot(), Path.from("").leaf()], [null, true, null]);
  t.equal(Path.from(["a.b"]).components.length, 1, "a component in a list is taken whole");
  for (const anchor of [new Anchor("größe", "a.b"), new Anchor("t"), new Anchor("t", "")])
    t.deepEqual(Anchor.fromPath(anchor.toPath()), anchor);
  t.throws(() => Anchor.fromPath(path), /does not begin at the anchors' root/);
  t.throws(() => Anchor.fromPath(Path.from("a")), /2 or 3 components/);
  t.throws(() => String(new Anchor("t").toPath()), /is not text/);
  t.end();
});
