import {
  FOR_RUST,
  hashFromBytes,
  hashToBytes,
  packUserValue,
  unpackUserValue,
  type ActionHeader,
} from "../../protocol/index.js";
import { shown } from "../input/checks.js";
import type { PlayerBasics } from "./basics.js";
import { actionOf, type ForgedContent } from "./forged-content.js";
import { cellOf, type WhichCell } from "./which-cell.js";

/** The options of `forgeAction`. */
export interface ForgeryOptions {
  /** The cell whose chain gets the action, if the player has several. */
  cell?: WhichCell;
  /** Overrides what the chain would give: `author`, `timestamp`, `seq` or `prev`. */
  header?: Partial<ActionHeader>;
  /** With true, the signature does not fit the action. */
  badSignature?: boolean;
}

type Someone = { agentPubKey: Uint8Array };

/** What `forgeSignal` takes. */
export interface ForgedSignal {
  /** The agent who gets it. */
  to: Someone;
  /** The zome whose `recv_remote_signal` gets it. */
  zome: string;
  /** What it carries. */
  payload: unknown;
  /** The sender that it names. It lacks that agent's signature, so the receiver drops it. */
  as?: Someone;
  /** The sender's cell, if the player has several. */
  cell?: WhichCell;
}

/** What `forgeCall` takes. */
export interface ForgedCall {
  /** The agent who is called. */
  to: Someone;
  /** The zome that is called. */
  zome: string;
  /** The function that is called. */
  fn: string;
  /** The function's input. */
  payload?: unknown;
  /** The secret of a grant. Without one, only an unrestricted grant admits the call. */
  secret?: Uint8Array;
  /** The caller's cell, if the player has several. */
  cell?: WhichCell;
}

/** What a player could do with a modified conductor. The DNA stays as it is, and peers judge as they always do. */
export class Dishonest {
  readonly #player: PlayerBasics;

  /** @internal */
  constructor(player: PlayerBasics) {
    this.#player = player;
  }

  /** From now until a restart, or until called with false, what its zome calls write is committed unchecked. */
  async skipValidation(isOn: boolean = true, options: { cell?: WhichCell } = {}): Promise<void> {
    const cell = await cellOf(this.#player, options.cell);
    await this.#player.conductor.node.control("mischief.skipValidation", cell, isOn);
    await this.#done(isOn ? "skips validation" : "validates again");
  }

  /** Commits and publishes an action that no zome wrote, and returns its hash as bytes, which `player.opsOf` takes. */
  async forgeAction(content: ForgedContent, options: ForgeryOptions = {}): Promise<Uint8Array> {
    const { header, badSignature } = options;
    const forgery = { ...actionOf(content), header, badSignature };
    const cell = await cellOf(this.#player, options.cell);
    const hash = await this.#player.conductor.node.control("mischief.forgeAction", cell, forgery);
    await this.#done(badSignature ? "forges a signature" : "forges an action");
    return hashToBytes(hash);
  }

  /** Forgets the newest actions of its chain, one by default, so that its next write forks it. */
  async forkChain(options: { back?: number; cell?: WhichCell } = {}): Promise<void> {
    const { back = 1 } = options;
    const { node } = this.#player.conductor;
    const cell = await cellOf(this.#player, options.cell);
    const { length } = await node.control("inspect.chain", cell);
    const most = length - GENESIS_LENGTH;
    if (!Number.isInteger(back) || back < 1 || back > most) {
      throw new RangeError(`The chain has ${most} actions after genesis, so it cannot go back by ${shown(back)}.`);
    }
    await node.control("mischief.forkChain", cell, length - back);
    await this.#done("forks its chain");
  }

  /** Sends a remote signal that no zome sent. */
  async forgeSignal({ to, zome, payload, as, cell }: ForgedSignal): Promise<void> {
    if (!(to?.agentPubKey instanceof Uint8Array) || typeof zome !== "string") {
      throw new TypeError(`A forged signal needs { to: a player, zome: a name, payload }, but "to" is ${shown(to)}.`);
    }
    await this.#player.conductor.node.control("mischief.forgeSignal", await cellOf(this.#player, cell), {
      to: hashFromBytes(to.agentPubKey, "agent"),
      zome,
      payload: packUserValue(payload, "The signal", FOR_RUST),
      claimedSender: as && hashFromBytes(as.agentPubKey, "agent"),
    });
    await this.#done("forges a signal");
  }

  /** Makes a remote call that no zome made, and returns its result. It rejects if the call is not admitted, or fails. */
  async forgeCall<Result = unknown>({ to, zome, fn, payload = null, secret, cell }: ForgedCall): Promise<Result> {
    if (!(to?.agentPubKey instanceof Uint8Array) || typeof zome !== "string" || typeof fn !== "string") {
      throw new TypeError(`A forged call needs { to: a player, zome: a name, fn: a name }, but "to" is ${shown(to)}.`);
    }
    const response = await this.#player.conductor.node.control(
      "mischief.forgeCall",
      await cellOf(this.#player, cell),
      hashFromBytes<"agent">(to.agentPubKey, "agent"),
      { zome, fn, capSecret: secret ?? null, payload: packUserValue(payload, "The payload", FOR_RUST) },
    );
    await this.#done("forges a call");
    if (response.kind === "Ok") return unpackUserValue(response.payload) as Result;
    const cause = response.kind === "Unauthorized" ? response.reason.kind : Object(response).message;
    throw new Error(`The forged call of ${zome}/${fn} ended with ${response.kind}: ${cause}`);
  }

  /** Notes the deed in the trace, and waits for what it sent to arrive. */
  async #done(deed: string): Promise<void> {
    const { backend, node, world } = this.#player.conductor;
    world.faults.record({ kind: "other", name: `${this.#player.name} ${deed}`, nodes: [node.id] });
    await backend.delivered();
  }
}

const GENESIS_LENGTH = 3;
