import test from "tape";
import { inFlightBetween } from "./in-flight.js";

const between = (sent, received) =>
  inFlightBetween(
    new Map([
      ["alice", { sent: sent === null ? [] : [{ connection: "1", peer: "bob", count: sent }], received: [] }],
      ["bob", { sent: [], received: received === null ? [] : [{ connection: "1", peer: "alice", count: received }] }],
    ]),
  ).get("bob");

test("only ends that agree show a quiet connection", (t) => {
  t.equal(between(3, 3), undefined);
  t.equal(between(3, 1), 2);
  t.equal(between(1, 3), 2, "the sender went on after it was asked");
  t.equal(between(2, null), 2, "it is still connecting");
  t.equal(between(null, 2), 2, "it connected after the sender was asked");
  t.end();
});

test("what was sent to a node that is down is not in flight", (t) => {
  const probes = new Map([["alice", { sent: [{ connection: "1", peer: "bob", count: 3 }], received: [] }]]);
  t.equal(inFlightBetween(probes).size, 0);
  t.end();
});
