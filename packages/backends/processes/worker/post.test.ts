import test from "tape";
import { Post } from "./post.js";

const hash = (prefix, letter) => prefix + letter.repeat(48);
const receipts = (id, letter, validator = "A") => ({
  ...{ id, from: "bob", to: "alice", dna: hash("uhC0k", "A") },
  body: {
    type: "receipts",
    validators: [hash("uhCAk", validator)],
    receipts: [{ op: hash("uhCQk", letter), status: "Valid" }],
  },
});

/** Bob's post, and the letters of the ops in each message that reaches Alice or the rules. */
async function link(t) {
  const [routed, arrived] = [[], []];
  let onArrival;
  const letters = ({ body }) => body.receipts.map(({ op }) => op.at(-1)).join("");
  const post = (node, launch) => {
    const made = new Post({ config: { node }, secret: "ours", peerUrls: [], ...launch }, undefined, {
      route: (message) => routed.push(letters(message)),
      receive: (message) => arrived.push(letters(message)) && onArrival?.(),
      undeliverable: () => t.fail("undeliverable"),
      failed: t.fail,
      changed() {},
    });
    t.teardown(() => made.close());
    return made;
  };
  const bob = post("bob", { peerUrls: [["alice", await post("alice").listen()]] });
  const arrivals = async (count) => {
    while (arrived.length < count) await new Promise((resolve) => (onArrival = resolve));
    return arrived;
  };
  return { bob, routed, arrivals };
}

test("one validator's receipts for one author arrive together, unasked", async (t) => {
  const { bob, arrivals } = await link(t);
  for (const message of [receipts("1", "A"), receipts("2", "B", "Z"), receipts("3", "C")]) bob.send(message);
  t.deepEqual(await arrivals(2), ["AC", "B"]);
});

test("receipts that were waiting count as in flight when the test looks", async (t) => {
  const { bob } = await link(t);
  bob.send(receipts("1", "A"));
  t.deepEqual(
    bob.tallies().sent.map(({ count }) => count),
    [1],
  );
});

test("no receipt waits while the test waits for the network", async (t) => {
  const { bob, arrivals } = await link(t);
  bob.send(receipts("1", "A"));
  bob.watch(true);
  bob.send(receipts("2", "B"));
  bob.send(receipts("3", "C"));
  t.deepEqual(await arrivals(3), ["A", "B", "C"]);
});

test("a rule meets the receipts that come after it at once, and none from before it", async (t) => {
  const { bob, routed, arrivals } = await link(t);
  bob.send(receipts("1", "A"));
  bob.divert(true);
  bob.send(receipts("2", "B"));
  t.deepEqual(routed, ["B"]);
  t.deepEqual(await arrivals(1), ["A"]);
});
