import {
  agentKeyOf,
  box,
  openBox,
  openSecretBox,
  secretBox,
  sign,
  verify,
  x25519PublicOfAgent,
  x25519SecretOfSeed,
  type Sealed,
} from "../../protocol/index.js";
import { HostError } from "../../ribosome/index.js";
import { ConductorError } from "../base/errors.js";
import type { Handlers, Invocation } from "./invocation.js";

const NONCE_BYTES = 24;
const SEED_BYTES = 32;
const KEY_REF_BYTES = 32;

export const DETERMINISTIC_CRYPTO = {
  verify_signature: (_, { key, signature, data }) => verify(key, signature, data),
  x_salsa20_poly1305_decrypt: withoutKeystore,
  x_25519_x_salsa20_poly1305_decrypt: withoutKeystore,
  ed_25519_x_salsa20_poly1305_decrypt: withoutKeystore,
} satisfies Handlers<Invocation>;

export const KEYSTORE = {
  x_salsa20_poly1305_decrypt: ({ runtime: { keystore } }, { keyRef, sealed }) =>
    keystore.hasSharedSecret(keyRef)
      ? openSecretBox(sealed.ciphertext, sealed.nonce, keystore.sharedSecretOf(keyRef))
      : null,

  x_25519_x_salsa20_poly1305_decrypt: ({ runtime: { keystore } }, { sender, recipient, sealed }) =>
    open(sealed, keystore.x25519SecretOf(recipient), () => sender),

  ed_25519_x_salsa20_poly1305_decrypt: ({ runtime: { keystore } }, { sender, recipient, sealed }) =>
    open(sealed, x25519SecretOfSeed(keystore.seedOf(recipient)), () => x25519PublicOfAgent(sender)),

  sign: ({ runtime }, { key, data }) => runtime.keystore.sign(key, data),

  sign_ephemeral({ runtime }, items) {
    const seed = runtime.env.randomBytes(SEED_BYTES);
    return { key: agentKeyOf(seed), signatures: items.map((data) => sign(seed, data)) };
  },

  create_x25519_keypair: ({ runtime }) => runtime.keystore.newX25519Key(),

  x_salsa20_poly1305_shared_secret_create_random(invocation, wanted) {
    const keyRef = wanted ?? randomKeyRef(invocation);
    invocation.runtime.keystore.addSharedSecret(keyRef);
    return keyRef;
  },

  x_salsa20_poly1305_shared_secret_export(invocation, { sender, recipient, keyRef }) {
    const { keystore } = invocation.runtime;
    const [shared, secret] = [keystore.sharedSecretOf(keyRef), keystore.x25519SecretOf(sender)];
    return seal(invocation, (nonce) => box(shared, nonce, secret, recipient));
  },

  x_salsa20_poly1305_shared_secret_ingest(invocation, { sender, recipient, sealed, keyRef: wanted }) {
    const { keystore } = invocation.runtime;
    const keyRef = wanted ?? randomKeyRef(invocation);
    const shared = open(sealed, keystore.x25519SecretOf(recipient), () => sender);
    keystore.addSharedSecret(keyRef, shared);
    return keyRef;
  },

  x_salsa20_poly1305_encrypt(invocation, { keyRef, data }) {
    const shared = invocation.runtime.keystore.sharedSecretOf(keyRef);
    return seal(invocation, (nonce) => secretBox(data, nonce, shared));
  },

  x_25519_x_salsa20_poly1305_encrypt(invocation, { sender, recipient, data }) {
    const secret = invocation.runtime.keystore.x25519SecretOf(sender);
    return seal(invocation, (nonce) => box(data, nonce, secret, recipient));
  },

  ed_25519_x_salsa20_poly1305_encrypt(invocation, { sender, recipient, data }) {
    const secret = x25519SecretOfSeed(invocation.runtime.keystore.seedOf(sender));
    return seal(invocation, (nonce) => box(data, nonce, secret, x25519PublicOfAgent(recipient)));
  },
} satisfies Handlers<Invocation>;

/** Holochain permits validators to decrypt, but hands them no keystore, and panics. */
function withoutKeystore(): never {
  throw new ConductorError(
    'task 0 panicked with message "Gave access to a host function that uses the keystore without providing a keystore"',
    "Neither validate nor genesis_self_check can decrypt.",
  );
}

function seal({ runtime }: Invocation, encrypt: (nonce: Uint8Array) => Uint8Array): Sealed {
  const nonce = runtime.env.randomBytes(NONCE_BYTES);
  return { nonce, ciphertext: asLibsodium(() => encrypt(nonce)) };
}

function open({ ciphertext, nonce }: Sealed, secret: Uint8Array, sender: () => Uint8Array): Uint8Array {
  return asLibsodium(() => openBox(ciphertext, nonce, secret, sender()));
}

/** Holochain tells a guest no more than this, whether a key is no point on the curve or a box was tampered with. */
function asLibsodium(work: () => Uint8Array | null): Uint8Array {
  try {
    const result = work();
    if (result) return result;
  } catch {
    // Reported below.
  }
  throw new HostError(JSON.stringify({ error: "Other", message: "internal" }));
}

/** Text, as Holochain's are. */
function randomKeyRef({ runtime }: Invocation): Uint8Array {
  return Uint8Array.from(runtime.env.randomBytes(KEY_REF_BYTES), (byte) => "a".charCodeAt(0) + (byte % 26));
}
