import test from "tape";
import { runScenario } from "../../index.js";
import { bucketSet, defineZome } from "../index.js";

test("buckets by a function", (t) => {
  const byLetter = { entry: "word", link: "bucket", bucketOf: (word) => word[0] };
  const zome = defineZome({
    name: "words",
    entries: { word: {} },
    links: { bucket: {} },
    functions: {
      async run(hdk) {
        const set = bucketSet(hdk, { ...byLetter, ids: ["a", "b"] });
        for (const word of ["ant", "bee", "ant"]) await set.store(word);
        await hdk.delete(await set.store("ape"));
        t.deepEqual(await set.retrieve("a"), ["ant"], "each once, and none that is deleted");
        t.deepEqual(await set.retrieveAll(), ["ant", "bee"]);
        t.deepEqual(await bucketSet(hdk, { ...byLetter, name: "other" }).retrieve("a"), []);
        t.match(await set.store("cat").then(String, String), /"c" is not among the set's ids/);
        t.match(await bucketSet(hdk, byLetter).retrieveAll().then(String, String), /needs to know the buckets/);
        t.throws(() => bucketSet(hdk, { ...byLetter, bits: 2 }), /either bits or bucketOf/);
        t.throws(() => bucketSet(hdk, { entry: "word", link: "bucket", bits: 13 }), /from 0 to 12/);
      },
    },
  });
  return runScenario(async (scenario) => zome.as(await scenario.addPlayerWithApp(zome)).run(), true, {
    backend: "simulation",
  });
});
