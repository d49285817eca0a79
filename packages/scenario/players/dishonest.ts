import {
  codecFor,
  FOR_RUST,
  hashFromBytes,
  hashToBytes,
  packUserValue,
  type ActionData,
  type ActionHeader,
  type Entry,
  type LinkableHash,
} from "../../protocol/index.js";
import { shown, textOfHash, type AnyHash } from "../input/checks.js";
import type { PlayerBasics } from "./basics.js";
import { cellOf, type WhichCell } from "./which-cell.js";

/** Types are numbered as in the DNA: the integrity zome's place, and the type's place in its enum. */
export type ForgedContent =
  | { entry: unknown; zomeIndex?: number; entryIndex?: number }
  | { link: { base: AnyHash; target: AnyHash; tag?: Uint8Array }; zomeIndex?: number; linkType?: number }
  /** Any other action, in the shape that `player.chain()` gives. */
  | { action: ActionData; entry?: unknown };

export interface ForgeryOptions {
  cell?: WhichCell;
  /** Overrides what the chain would give: `author`, `timestamp`, `seq` or `prev`. */
  header?: Partial<ActionHeader>;
  badSignature?: boolean;
}

type Someone = { agentPubKey: Uint8Array };

export interface ForgedSignal {
  to: Someone;
  /** The zome whose `recv_remote_signal` gets it. */
  zome: string;
  payload: unknown;
  /** The sender that it names. It lacks that agent's signature, so the receiver drops it. */
  as?: Someone;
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

  /** Notes the deed in the trace, and waits for what it sent to arrive. */
  async #done(deed: string): Promise<void> {
    const { backend, node, world } = this.#player.conductor;
    world.faults.record({ kind: "other", name: `${this.#player.name} ${deed}`, nodes: [node.id] });
    await backend.delivered();
  }
}

const GENESIS_LENGTH = 3;

function actionOf(content: ForgedContent): { data: ActionData; entry?: Entry } {
  if (typeof content !== "object" || content === null || !["entry", "link", "action"].some((key) => key in content)) {
    throw new TypeError(`Say what to forge with { entry }, { link } or { action }, but not ${shown(content)}.`);
  }
  if ("link" in content) {
    const { link, zomeIndex = 0, linkType = 0 } = content;
    const base = textOfHash(link.base, "The link's base") as LinkableHash;
    const target = textOfHash(link.target, "The link's target") as LinkableHash;
    return { data: { type: "CreateLink", base, target, zomeIndex, linkType, tag: link.tag ?? new Uint8Array() } };
  }
  const entry: Entry = { kind: "App", bytes: packUserValue(content.entry, "The entry", FOR_RUST) };
  if ("action" in content) return { data: content.action, ...("entry" in content && { entry }) };
  const { zomeIndex = 0, entryIndex = 0 } = content;
  // An app entry has the same hash in every line.
  const entryHash = codecFor("0.6").hashEntry(entry);
  return {
    data: { type: "Create", entryType: { kind: "App", zomeIndex, entryIndex, visibility: "Public" }, entryHash },
    entry,
  };
}
