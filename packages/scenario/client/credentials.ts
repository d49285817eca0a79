import { createHash } from "node:crypto";
import type { CallZomeRequest, CallZomeRequestSigned, CellId, SigningCredentials } from "@holochain/client";
import { encode } from "@msgpack/msgpack";
import type { Backend, Node } from "../../backends/index.js";
import { agentKeyOf, hashToBytes, pack, PACKED_PAYLOAD, sign } from "../../protocol/index.js";
import { deleteSigningCredentials, type ClientModule } from "./internals.js";

const CALL_LIFE_US = 5 * 60 * 1_000_000;

/** The client keeps one map for the whole process, and a cell's id comes again whenever a seed does. */
const claimed = new WeakSet<SigningCredentials>();
const seeds = new WeakMap<SigningCredentials, Uint8Array>();

export type SavedCredentials = [cell: string, credentials: SigningCredentials][];

/** The keys with which a test signs its calls to one conductor's cells. */
export class Credentials {
  /** How many keys have been found to be stale. A call that began before the last of them may have used it. */
  staleCount = 0;
  readonly #byCell = new Map<string, SigningCredentials>();
  readonly #shared = new Map<SigningCredentials, CellId>();
  readonly #authorizing = new Map<string, Promise<void>>();

  constructor(
    private readonly client: ClientModule,
    private readonly backend: Backend,
    private readonly node: Node,
  ) {}

  /** Its own, unless the test has since given the client others. */
  of(cell: CellId): SigningCredentials | undefined {
    const shared = this.client.getSigningCredentials(cell);
    if (shared && !claimed.has(shared)) this.#claim(cell, shared);
    return this.#byCell.get(keyOf(cell));
  }

  /** For a snapshot, so that its forks need not each add a grant to every chain. */
  save(): SavedCredentials {
    return [...this.#byCell];
  }

  restore(saved: SavedCredentials): void {
    for (const [key, credentials] of saved) this.#share(cellOf(key), credentials);
  }

  /** Parallel first calls share one grant. */
  authorizeOnce(cell: CellId, authorize: () => Promise<void>): Promise<void> {
    const key = keyOf(cell);
    const authorizing = this.#authorizing.get(key) ?? authorize().finally(() => this.#authorizing.delete(key));
    this.#authorizing.set(key, authorizing);
    return authorizing;
  }

  /** Makes a key, and keeps it once `grant` has given it a secret. */
  async create(cell: CellId, grant: (signingKey: Uint8Array) => Promise<Uint8Array>): Promise<void> {
    const seed = this.backend.randomBytes(32);
    const signingKey = hashToBytes(agentKeyOf(seed));
    const publicKey = signingKey.slice(3, 35);
    const keyPair = { keyType: "ed25519" as const, publicKey, privateKey: Uint8Array.of(...seed, ...publicKey) };
    const credentials = { capSecret: await grant(signingKey), keyPair, signingKey };
    this.#share(cell, credentials);
  }

  /**
   * Forgets the key that it made for a cell if the cell's chain never granted it, as when the cell was deleted and made
   * again under the same id. A key that was revoked or is limited stays, and so does one that the test supplied.
   */
  async dropIfStale(cell: CellId, readChain: () => Promise<unknown>): Promise<void> {
    const credentials = this.of(cell);
    if (!credentials || !this.#shared.has(credentials)) return;
    const isGranted = Buffer.from(encode(await readChain())).includes(Buffer.from(credentials.signingKey));
    if (isGranted || this.of(cell) !== credentials) return;
    this.#byCell.delete(keyOf(cell));
    this.staleCount++;
  }

  /** The client would keep them for as long as the process lives. */
  withdraw(): void {
    for (const [credentials, cell] of this.#shared) {
      if (this.client.getSigningCredentials(cell) === credentials) deleteSigningCredentials(this.client, cell);
    }
    this.#shared.clear();
  }

  sign(request: CallZomeRequest, credentials: SigningCredentials): CallZomeRequestSigned {
    const { bytes, digest } = this.unsigned(request, credentials.signingKey, credentials.capSecret);
    let seed = seeds.get(credentials);
    if (!seed) seeds.set(credentials, (seed = credentials.keyPair.privateKey.slice(0, 32)));
    return { bytes, signature: sign(seed, digest) };
  }

  /** A call as the client would write it, but with the conductor's time and the backend's random source. */
  unsigned(
    request: CallZomeRequest,
    provenance: Uint8Array,
    capSecret: Uint8Array | null,
  ): { bytes: Uint8Array; digest: Uint8Array } {
    const bytes = pack({
      cap_secret: capSecret,
      cell_id: request.cell_id,
      zome_name: request.zome_name,
      fn_name: request.fn_name,
      provenance,
      payload: Reflect.get(request, PACKED_PAYLOAD) ?? encode(request.payload),
      nonce: this.backend.randomBytes(32),
      expires_at: this.backend.clock.nowUs() + Math.round((this.node.clockOffsetMs ?? 0) * 1000) + CALL_LIFE_US,
    });
    return { bytes, digest: createHash("sha512").update(bytes).digest() };
  }

  /** The client needs them for sockets that the test connects by itself. */
  #share(cell: CellId, credentials: SigningCredentials): void {
    this.#claim(cell, credentials);
    this.client.setSigningCredentials(cell, credentials);
    this.#shared.set(credentials, cell);
  }

  #claim(cell: CellId, credentials: SigningCredentials): void {
    claimed.add(credentials);
    this.#byCell.set(keyOf(cell), credentials);
    this.backend.log?.addSecret(credentials.capSecret);
  }
}

function keyOf(cell: CellId): string {
  return Buffer.concat(cell).toString("latin1");
}

function cellOf(key: string): CellId {
  const bytes = Buffer.from(key, "latin1");
  return [bytes.subarray(0, bytes.length / 2), bytes.subarray(bytes.length / 2)];
}
