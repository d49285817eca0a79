import fc from "fast-check";
import test from "tape";
import { hashOf } from "../../protocol/index.js";
import { Ring } from "./ring.js";

test("a node's share of a list is what it would answer for each item", (t) => {
  const agentOf = (number) => hashOf("agent", Uint8Array.of(number));
  // Every agent's own location is among them, so the ends of each arc are tried.
  const items = Array.from({ length: 256 }, (_, number) => ({ basis: agentOf(number) }));
  const numbers = fc.uniqueArray(fc.nat(255), { maxLength: 30 });
  const property = fc.property(numbers, fc.integer({ min: 1, max: 6 }), (agents, redundancy) => {
    const ring = new Ring("node 0", redundancy);
    for (const number of agents) ring.add({ agent: agentOf(number), node: `node ${number % 4}` });
    const expected = items.filter(({ basis }) => ring.covers("node 0", basis));
    return JSON.stringify(ring.ownShareOf(items)) === JSON.stringify(expected);
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 200 }));
  t.end();
});
