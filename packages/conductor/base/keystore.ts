import { Buffer } from "node:buffer";
import { agentKeyOf, sign, x25519PublicKey, type AgentKey } from "../../protocol/index.js";
import { HostError } from "../../ribosome/index.js";
import type { KeyChange } from "./changes.js";

const SECRET_BYTES = 32;

/** A conductor's private keys and shared secrets. */
export class Keystore {
  private readonly seeds = new Map<AgentKey, Uint8Array>();
  private readonly x25519Secrets = new Map<string, Uint8Array>();
  private readonly sharedSecrets = new Map<string, Uint8Array>();

  constructor(
    private readonly randomBytes: (length: number) => Uint8Array,
    private readonly save: (change: KeyChange) => void,
  ) {}

  newAgent(): AgentKey {
    const seed = this.randomBytes(SECRET_BYTES);
    const agent = agentKeyOf(seed);
    this.keep({ type: "key-agent", agent, seed });
    return agent;
  }

  has(agent: AgentKey): boolean {
    return this.seeds.has(agent);
  }

  sign(agent: AgentKey, data: Uint8Array): Uint8Array {
    return sign(this.seedOf(agent), data);
  }

  seedOf(agent: AgentKey): Uint8Array {
    return found(this.seeds.get(agent));
  }

  newX25519Key(): Uint8Array {
    const secret = this.randomBytes(SECRET_BYTES);
    const publicKey = x25519PublicKey(secret);
    this.keep({ type: "key-x25519", publicKey, secret });
    return publicKey;
  }

  x25519SecretOf(publicKey: Uint8Array): Uint8Array {
    return found(this.x25519Secrets.get(hex(publicKey)));
  }

  addSharedSecret(keyRef: Uint8Array, secret: Uint8Array = this.randomBytes(SECRET_BYTES)): void {
    if ([...this.sharedSecrets.values()].some((known) => Buffer.compare(known, secret) === 0)) {
      throw new HostError(lairError("UNIQUE constraint failed: lair_keystore.x25519_pub_key"));
    }
    if (this.hasSharedSecret(keyRef)) throw new HostError(lairError("UNIQUE constraint failed: lair_keystore.tag"));
    this.keep({ type: "key-shared", keyRef, secret });
  }

  hasSharedSecret(keyRef: Uint8Array): boolean {
    return this.sharedSecrets.has(hex(keyRef));
  }

  sharedSecretOf(keyRef: Uint8Array): Uint8Array {
    return found(this.sharedSecrets.get(hex(keyRef)));
  }

  restore(change: KeyChange): void {
    if (change.type === "key-agent") this.seeds.set(change.agent, change.seed);
    else if (change.type === "key-x25519") this.x25519Secrets.set(hex(change.publicKey), change.secret);
    else this.sharedSecrets.set(hex(change.keyRef), change.secret);
  }

  private keep(change: KeyChange): void {
    this.save(change);
    this.restore(change);
  }
}

/** An error as Holochain's keystore words it. */
function lairError(cause: string): string {
  return JSON.stringify({ error: cause });
}

function found(secret: Uint8Array | undefined): Uint8Array {
  if (!secret) throw new HostError(lairError("Query returned no rows"));
  return secret;
}

function hex(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString("hex");
}
