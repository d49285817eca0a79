import type { Agent } from "../harness/agent.js";
import { base64, HASH_KINDS } from "../harness/bytes.js";
import { field } from "../harness/fields.js";
import { CLIENT } from "../harness/signer.js";

const KINDS = new Map(Object.entries(HASH_KINDS).map(([kind, byte]) => [byte, kind]));

/**
 * Names for what differs from run to run. An action is named by its place, as `alice#5`, and its signature, time and
 * entry after it, so that an answer still says exactly which it was.
 */
export class Names {
  readonly #known = new Map<string, string>();
  readonly #times = new Map<number, string>();
  readonly #strangers = new Map<string, number>();

  constructor(agents: Agent[]) {
    this.#learn(CLIENT.secret, "the client's secret");
    for (const { name, key } of [{ name: "the client", key: CLIENT.key }, ...agents]) {
      this.#learn(key, name);
      this.#learn(key.subarray(3, 35), `core of ${name}`);
      this.#learn(Uint8Array.of(132, HASH_KINDS.entry, ...key.subarray(2)), `${name} as an entry`);
    }
    for (const [chain, items] of agents.flatMap((agent) => [...agent.chains])) {
      for (const { action, action_address, signature } of items) {
        const place = `${chain}#${field<number | undefined>(action, "action_seq") ?? 0}`;
        const entry = field<Uint8Array | undefined>(action, "entry_hash");
        this.#learn(action_address, place);
        this.#learn(signature, `signature of ${place}`);
        if (entry) this.#learn(entry, `entry of ${place}`);
        this.#times.set(field(action, "timestamp"), `<time of ${place}>`);
      }
    }
  }

  /** Hashes of DNAs and of WASM are the same in every run, and stay as they are. */
  ofBytes(bytes: Uint8Array): string | undefined {
    if (bytes.length > 64) return undefined;
    const known = this.#known.get(base64(bytes));
    const kind = bytes.length === 39 && bytes[0] === 132 && bytes[2] === 36 ? KINDS.get(bytes[1]) : undefined;
    if (known || !kind) return known;
    if (kind === "dna" || kind === "wasm") return `u${base64(bytes)}`;
    if (kind === "op") return "<an op>";
    this.#strangers.set(kind, (this.#strangers.get(kind) ?? 0) + 1);
    return this.#learn(bytes, `other ${kind} ${this.#strangers.get(kind)}`);
  }

  /** Any number that could be the microseconds of a date from 2001 to 2096. */
  ofTime(value: number): string | undefined {
    return value >= 1e15 && value < 4e15 ? (this.#times.get(value) ?? "<a time>") : undefined;
  }

  #learn(bytes: Uint8Array, name: string): string {
    if (!this.#known.has(base64(bytes))) this.#known.set(base64(bytes), `<${name}>`);
    return `<${name}>`;
  }
}
