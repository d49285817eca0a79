import test from "tape";
import { Nonces } from "./nonces.js";

const nonceOf = (number) => new Uint8Array(Uint32Array.of(number, 0, 0, 0, 0, 0, 0, 0).buffer);

test("a nonce is its signer's own, and is free again once its call has expired", async (t) => {
  const nonces = new Nonces();
  t.equal(nonces.witness("alice", nonceOf(1), 100, 0), "Fresh");
  t.equal(nonces.witness("bob", nonceOf(1), 100, 0), "Fresh");
  t.equal(nonces.witness("alice", nonceOf(1), 200, 99), "Duplicate");
  t.equal(nonces.witness("alice", nonceOf(1), 200, 100), "Fresh");
});

test("live nonces outlast a restart, and each is stored once", async (t) => {
  const [before, after] = [new Nonces(), new Nonces()];
  before.witness("alice", nonceOf(1), 50, 0);
  before.witness("alice", nonceOf(2), 100, 0);
  t.equal(before.unstored(50).length, 1);
  after.restore(before.unstored(50));
  t.deepEqual([after.witness("alice", nonceOf(2), 100, 60), after.unstored(60)], ["Duplicate", []]);
});

test("expired nonces are forgotten as more come, and live ones never are", async (t) => {
  const nonces = new Nonces();
  nonces.witness("alice", nonceOf(0), 10_000, 0);
  for (let now = 1; now < 5000; now++) nonces.witness("alice", nonceOf(now), now + 1, now);
  t.equal(nonces.witness("alice", nonceOf(0), 10_000, 5000), "Duplicate");
  t.ok(nonces.unstored(0).length <= 1024);
});
