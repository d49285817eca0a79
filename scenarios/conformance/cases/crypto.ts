import * as p from "../../../fixtures/probe/probe.js";
import { filled, madeUp } from "../harness/bytes.js";
import type { Topic } from "../harness/run.js";
import { signerNamed } from "../harness/signer.js";

type Bytes = Uint8Array;

const DATA = Buffer.from("attack at dawn");
const v = p.variable;
const verify = (key: p.Script, signature: p.Script, data: p.Script): p.Script =>
  p.host("verify_signature", { key, signature, data });
const keypair = p.host("create_x25519_keypair");
const newSecret = (name: p.Script = null): p.Script => p.host("x_salsa20_poly1305_shared_secret_create_random", name);
const seal = (key_ref: p.Script, data: p.Script = DATA): p.Script =>
  p.host("x_salsa20_poly1305_encrypt", { key_ref, data });
const open = (key_ref: p.Script, encrypted_data: p.Script): p.Script =>
  p.host("x_salsa20_poly1305_decrypt", { key_ref, encrypted_data });
const box = (curve: string, sender: p.Script, recipient: p.Script): p.Script =>
  p.host(`${curve}_25519_x_salsa20_poly1305_encrypt`, { sender, recipient, data: DATA });
const unbox = (curve: string, sender: p.Script, recipient: p.Script, encrypted_data: p.Script): p.Script =>
  p.host(`${curve}_25519_x_salsa20_poly1305_decrypt`, { sender, recipient, encrypted_data });
const sizes = (sealed: p.Script): p.Script =>
  p.each(["nonce", "encrypted_data"], p.length(p.at(sealed, p.item as string)));
const tampered = (sealed: p.Script): p.Script => ({
  nonce: filled(24, 7),
  encrypted_data: p.at(sealed, "encrypted_data"),
});

export const crypto: Topic = {
  async "sign and verify"(t) {
    const signed = p.set("signature", p.host("sign", { key: p.me, data: DATA }));
    await t.ask(await t.alone(), {
      length: p.length(signed),
      repeatable: p.equal(signed, signed),
      right: verify(p.me, signed, DATA),
      "other data": verify(p.me, signed, filled(1, 0)),
      "no data": verify(p.me, p.host("sign", { key: p.me, data: filled(0, 0) }), filled(0, 0)),
    });
  },

  async "verify a signature made elsewhere"(t) {
    const { key, sign } = signerNamed("outsider");
    await t.ask(await t.alone(), {
      right: verify(key, sign(DATA), DATA),
      "other key": verify(p.me, sign(DATA), DATA),
      zeros: verify(key, filled(64, 0), DATA),
      "a key that is no point": verify(madeUp("agent", "2"), sign(DATA), DATA),
    });
  },

  async "sign with the key of another agent"(t) {
    const alice = await t.alone();
    const bob = await t.alone({ host: alice.host, networkSeed: "another" });
    await t.ask(alice, {
      "on this conductor": verify(bob.key, p.host("sign", { key: bob.key, data: DATA }), DATA),
      unknown: p.host("sign", { key: madeUp("agent"), data: DATA }),
    });
  },

  async "an action's signature is over its packed content"(t) {
    const action = p.set("action", p.host("must_get_action", p.create("a")));
    const check = verify(p.me, p.at(v("action"), "signature"), p.pack(p.find(v("action"), "content")));
    await t.ask(await t.alone(), { verifies: p.last(action, check) });
  },

  async sign_ephemeral(t) {
    const signed = p.set("signed", p.host("sign_ephemeral", [DATA, filled(3, 1)]));
    const key = p.at(v("signed"), "key");
    await t.ask(await t.alone(), {
      verifies: p.last(
        signed,
        [0, 1].map((index) => verify(key, p.at(v("signed"), "signatures", index), DATA)),
      ),
      nothing: p.host("sign_ephemeral", []),
      "the key is gone": p.last(signed, p.variant(p.attempt(p.host("sign", { key, data: DATA })))),
    });
  },

  async "a shared secret seals and opens"(t) {
    const sealed = p.set("sealed", seal(p.set("key", newSecret())));
    await t.ask(await t.alone(), {
      "length of a random name": p.length(newSecret()),
      sizes: sizes(sealed),
      opened: p.last(sealed, open(v("key"), v("sealed"))),
      empty: p.last(p.set("key", newSecret()), open(v("key"), seal(v("key"), filled(0, 0)))),
      "other key": p.last(sealed, open(newSecret(), v("sealed"))),
      tampered: p.last(sealed, open(v("key"), tampered(v("sealed")))),
    });
  },

  async "shared secrets by name"(t) {
    const name = Buffer.from("a name of its own");
    await t.ask(await t.alone(), {
      created: newSecret(name),
      again: newSecret(name),
      "in a later call": open(name, seal(name)),
      "seal with an unknown one": seal(filled(4, 9)),
      "open with an unknown one": open(filled(4, 9), seal(name)),
    });
  },

  async "a shared secret is exported to a peer"(t) {
    const [alice, bob] = await t.together(2);
    const [sender, recipient] = [await alice.run(keypair), await bob.run(keypair)];
    const key_ref = await alice.run(newSecret());
    const wrapped = await alice.run(p.host("x_salsa20_poly1305_shared_secret_export", { sender, recipient, key_ref }));
    const sealed = await alice.run(seal(key_ref));
    const ingest = (name: Bytes | null, encrypted_data: p.Script = wrapped): p.Script =>
      p.host("x_salsa20_poly1305_shared_secret_ingest", { sender, recipient, encrypted_data, key_ref: name });
    await t.ask(bob, {
      sizes: sizes(wrapped),
      opened: open(ingest(null), sealed),
      "twice, under a name": ingest(Buffer.from("ingested")),
      tampered: ingest(null, tampered(wrapped)),
    });
    await t.ask(alice, { "not the recipient": ingest(null) });
  },

  async "an X25519 box between two agents"(t) {
    const [alice, bob] = await t.together(2);
    const [sender, recipient] = [await alice.run(keypair), await bob.run(keypair)];
    const sealed = await alice.run(box("x", sender, recipient));
    await t.ask(bob, {
      sizes: [p.length(sender), sizes(sealed)],
      opened: unbox("x", sender, recipient, sealed),
      tampered: unbox("x", sender, recipient, tampered(sealed)),
      "other sender": unbox("x", recipient, recipient, sealed),
      "with another's key": box("x", sender, recipient),
    });
    await t.ask(alice, {
      "as the recipient": unbox("x", sender, recipient, sealed),
      swapped: unbox("x", recipient, sender, sealed),
    });
  },

  async "an Ed25519 box between two agents"(t) {
    const [alice, bob] = await t.together(2);
    const sealed = await alice.run(box("ed", alice.key, bob.key));
    await t.ask(bob, {
      sizes: sizes(sealed),
      opened: unbox("ed", alice.key, bob.key, sealed),
      tampered: unbox("ed", alice.key, bob.key, tampered(sealed)),
      "with another's key": box("ed", alice.key, bob.key),
      "to oneself": unbox("ed", p.me, p.me, box("ed", p.me, p.me)),
    });
    await t.ask(alice, {
      "as the recipient": unbox("ed", alice.key, bob.key, sealed),
      swapped: unbox("ed", bob.key, alice.key, sealed),
    });
  },
};
