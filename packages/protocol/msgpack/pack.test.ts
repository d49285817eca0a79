import { encode } from "@msgpack/msgpack";
import fc from "fast-check";
import test from "tape";
import { pack } from "./pack.js";

const hex = (bytes) => Buffer.from(bytes).toString("hex");
const reference = (value) => hex(encode(value, { ignoreUndefined: true }));

test("it writes what the reference library writes", (t) => {
  const values = fc.anything({ withTypedArray: true, withUnicodeString: true, withSparseArray: true });
  const agrees = (value) => hex(pack(value)) === reference(value);
  t.equal(fc.check(fc.property(values, agrees), { seed: 1, numRuns: 1500 }).counterexample, null);

  const edges = [0, 5, 7, 8, 15, 16, 31, 32, 53].flatMap((bits) => [-1, 0, 1].map((step) => 2 ** bits + step));
  t.true(agrees([...edges, ...edges.map((edge) => -edge), new Date(5)]), "integers at each change of width");
  for (const size of [15, 16, 31, 32, 255, 256, 65_535, 65_536]) {
    const fields = Object.fromEntries(Array.from({ length: size }, (_, index) => [`k${index}`, index]));
    t.true(
      agrees(["a".repeat(size), "é".repeat(size >> 1), new Uint8Array(size), Array(size).fill(1), fields]),
      `${size} long`,
    );
  }
  t.end();
});

test("it writes maps with any keys, and bigints in their shortest form", (t) => {
  t.equal(
    hex(
      pack(
        new Map([
          [Uint8Array.of(7), 1n],
          [2, 2n ** 64n - 1n],
          [1, -(2n ** 63n)],
        ]),
      ),
    ),
    "83c401070102cfffffffffffffffff01d38000000000000000",
  );
  t.throws(() => pack(2n ** 64n), /does not fit in 64 bits/);
  t.end();
});

test("a failure or a nested call leaves the next value whole", (t) => {
  const cycle = [];
  cycle.push(cycle);
  t.throws(() => pack(cycle), /nested more than 256 levels/);
  t.throws(() => pack(["a", () => 1]), /A function cannot be written/);
  const nested = {
    get inner() {
      return pack("x".repeat(100_000));
    },
  };
  t.equal(hex(pack([1, nested])), reference([1, nested]));
  t.end();
});
