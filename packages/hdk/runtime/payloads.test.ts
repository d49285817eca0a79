import test from "tape";
import { runScenario } from "../../index.js";
import { Anchor, defineDna, defineZome } from "../index.js";

class Secret {
  #content = 1;
  reveal = () => this.#content;
}
class Hidden {
  #content = 1;
  get content() {
    return this.#content;
  }
}

const KEPT = {
  "-0": -0,
  NaN: NaN,
  Infinity: -Infinity,
  "the largest safe integer": Number.MAX_SAFE_INTEGER,
  "a number above it": 2 ** 60,
  "a date": new Date(-1_234_567),
  "integer-like keys": { 10: "a", 2: "b", x: null },
  "an emoji and a byte-order mark": "\ufeff😀",
};
const REFUSED = [
  [5n, /a bigint at \.value\[0\]\. Use a number or text/],
  [new Map([[1, 2]]), /a Map at/],
  [new Set([1]), /a Set at/],
  [new Float32Array([1.5]), /a Float32Array at/],
  [new ArrayBuffer(2), /an ArrayBuffer at/],
  [/x/, /a RegExp at/],
  [new Error("x"), /an Error at/],
  [new Date(NaN), /an invalid Date at/],
  [new Hidden(), /a Hidden at/],
  [new Secret(), /A function cannot be written/],
  ["😀".slice(0, 1), /half of a surrogate pair at/],
  [{ ["😀".slice(1)]: 1 }, /half of a surrogate pair at/],
  [JSON.parse('{ "__proto__": 1 }'), /the key __proto__ at/],
  ["\ufeff".padEnd(300, "x"), /byte-order mark at/],
];

const bad = (index) => ({ value: [REFUSED[index][0]] });
const zome = defineZome({
  name: "values",
  entries: { box: {} },
  links: { tagged: {} },
  functions: {
    echo: (_hdk, input) => input,
    async store(hdk, input) {
      hdk.emitSignal(input);
      return hdk.getEntry("box", await hdk.create("box", await hdk.call("echo", input)));
    },
    give: (_hdk, index) => bad(index),
    write: (hdk, index) => hdk.create("box", bad(index)),
    signal: (hdk, index) => hdk.emitSignal(bad(index)),
    tag: (hdk) => hdk.createLink("tagged", hdk.caller, hdk.caller, { tag: "😀".slice(1) }),
    passLarge: (hdk) => hdk.call("spell", 2n ** 63n + 1n),
    spell: (_hdk, input) => `${typeof input} ${input}`,
  },
});

test("a value reaches a zome, its entries and the test as it was, or is refused with its place", (t) =>
  runScenario(
    async (scenario) => {
      const alice = await scenario.addPlayerWithApp(zome);
      const calls = zome.as(alice);
      for (const [name, value] of Object.entries(KEPT)) {
        t.deepEqual(await calls.store({ value }), { value }, name);
        t.deepEqual((await alice.signals.next()).payload, { value });
      }
      t.deepEqual(await calls.echo(Object.assign(Object.create(null), { a: undefined })), { a: null });
      t.equal(await calls.passLarge(), "bigint 9223372036854775809");
      for (const [index, [, refusal]] of REFUSED.entries()) {
        t.match(await calls.echo(bad(index)).catch(String), refusal);
        for (const fn of ["give", "write", "signal"]) t.match(await calls[fn](index).catch(String), refusal);
      }
      t.match(await calls.tag().catch(String), /A link's tag holds half of a surrogate pair/);
      const forged = alice.dishonest.forgeSignal({ to: alice, zome: "values", payload: new Set([1]) });
      t.match(await forged.catch(String), /The signal cannot be written as msgpack: it holds a Set/);
    },
    true,
    { backend: "simulation" },
  ));

test("properties and anchors that would change are refused", (t) => {
  const properties = { members: new Set(["alice"]) };
  t.throws(() => defineDna({ name: "d", zomes: [zome], properties }), /properties cannot.*a Set at \.members/);
  t.throws(() => new Anchor("😀".slice(1)).hash(), /An anchor holds half of a surrogate pair/);
  t.end();
});
