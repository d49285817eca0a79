import sodium from "libsodium-wrappers";
import test from "tape";
import {
  box,
  openBox,
  openSecretBox,
  secretBox,
  x25519PublicKey,
  x25519PublicOfAgent,
  x25519SecretOfSeed,
} from "./boxes.js";
import { agentKeyOf } from "./signatures.js";

await sodium.ready;
const filled = (length, byte) => new Uint8Array(length).fill(byte);
const [nonce, ours, theirs] = [filled(24, 1), filled(32, 2), filled(32, 3)];

test("boxes equal libsodium's, and open only with the right key", (t) => {
  t.deepEqual(x25519PublicKey(theirs), sodium.crypto_scalarmult_base(theirs));
  for (const data of [filled(0, 0), filled(100, 9)]) {
    const [secretly, boxed] = [secretBox(data, nonce, ours), box(data, nonce, ours, x25519PublicKey(theirs))];
    t.deepEqual(secretly, sodium.crypto_secretbox_easy(data, nonce, ours));
    t.deepEqual(boxed, sodium.crypto_box_easy(data, nonce, x25519PublicKey(theirs), ours));
    t.deepEqual(
      [openSecretBox(secretly, nonce, ours), openBox(boxed, nonce, theirs, x25519PublicKey(ours))],
      [data, data],
    );
    t.deepEqual([openSecretBox(secretly, nonce, theirs), openBox(boxed, nonce, theirs, filled(32, 0))], [null, null]);
  }
  t.end();
});

test("a signing key becomes an encryption key as in libsodium", (t) => {
  for (const seed of [0, 1, 2, 3, 4, 5].map((byte) => filled(32, byte))) {
    const { publicKey, privateKey } = sodium.crypto_sign_seed_keypair(seed);
    t.deepEqual(x25519SecretOfSeed(seed), sodium.crypto_sign_ed25519_sk_to_curve25519(privateKey));
    t.deepEqual(x25519PublicOfAgent(agentKeyOf(seed)), sodium.crypto_sign_ed25519_pk_to_curve25519(publicKey));
  }
  t.end();
});
