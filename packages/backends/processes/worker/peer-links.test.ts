import { once } from "node:events";
import test from "tape";
import { WebSocket } from "ws";
import { PeerLinks } from "./peer-links.js";

const message = {
  id: "1",
  from: "alice",
  to: "bob",
  dna: `uhC0k${"A".repeat(48)}`,
  body: { type: "publish", ops: [] },
};

/** `outcome` resolves to the first thing that happens to it. */
function node(t, name, secret) {
  let settle;
  const outcome = new Promise((resolve) => (settle = resolve));
  const links = new PeerLinks(name, secret, {
    arrived: (arrived) => settle({ arrived }),
    lost: (_peer, unsent) => settle({ unsent }),
    failed: (reason) => settle({ reason }),
    changed() {},
  });
  t.teardown(() => links.close());
  return { links, outcome };
}

test("a peer with the scenario's secret is heard", async (t) => {
  const bob = node(t, "bob", "ours");
  node(t, "alice", "ours").links.send(await bob.links.listen(), message);
  t.deepEqual(await bob.outcome, { arrived: message });
});

test("a malformed message is reported, and never passed on", async (t) => {
  const bob = node(t, "bob", "ours");
  node(t, "alice", "ours").links.send(await bob.links.listen(), { ...message, body: { type: "publish", ops: [7] } });
  t.match((await bob.outcome).reason, /cannot read a message from alice: message.body.ops\[0\] must be an object/);
});

test("a conductor of another scenario is refused, and gets its message back", async (t) => {
  const alice = node(t, "alice", "theirs");
  alice.links.send(await node(t, "bob", "ours").links.listen(), message);
  t.deepEqual(await alice.outcome, { unsent: [message] });
});

test("a node that has been given another's port is not taken for it", async (t) => {
  const alice = node(t, "alice", "ours");
  alice.links.send(await node(t, "carol", "ours").links.listen(), message);
  t.deepEqual(await alice.outcome, { unsent: [message] });
});

test("a plain client and a web page are refused", async (t) => {
  const url = await node(t, "bob", "ours").links.listen();
  t.match(url, /^ws:\/\/127\.0\.0\.1:/);
  for (const options of [{}, { origin: "http://localhost:8080" }]) {
    const [error] = await once(new WebSocket(url, options), "error");
    t.match(error.message, /400/);
  }
});
