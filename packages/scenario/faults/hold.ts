import { HoldRule, opsIn, type Held, type MessageFilter } from "../../network/index.js";
import { asList, checkedDuration, shown, type OneOrMore } from "../input/checks.js";
import { DEFAULT_WAIT_MS } from "../waits/eventually.js";
import { obstaclesIn } from "../waits/obstacles.js";
import type { Fault } from "../world/fault-ledger.js";
import type { World } from "../world/world.js";
import { checkedFilter, type Filter } from "./filter.js";
import { viewOfMessage, viewOfOp, type MessageView, type OpView } from "./message-view.js";

/** A message that a hold is keeping. */
export interface HeldMessage extends MessageView {
  /** Counts from 1 within its hold. */
  id: number;
  /** The ops that it carries. */
  ops: OpView[];
}

/** Messages from `list()`, taken in the order given, or a filter, which can take single ops out of them. */
export type Selection = OneOrMore<HeldMessage> | Filter;

/** Keeps the messages that match a filter from arriving. An op that gossip offers again is listed only once. */
export class Hold {
  readonly #world: World;
  readonly #rule: HoldRule;
  readonly #fault: Fault;
  readonly #listed = new WeakSet<object>();
  readonly #watchers = new Set<() => void>();
  #hasEnded = false;

  /** @internal */
  constructor(world: World, given: Filter) {
    const { filter, text } = checkedFilter(world.backend, given);
    const rule = (this.#rule = new HoldRule(`hold(${text})`, filter));
    rule.onHeld = () => this.#watchers.forEach((watcher) => watcher());
    this.#world = world;
    this.#fault = world.faults.impose({ kind: "hold", name: rule.name, nodes: nodesIn(filter) }, [rule], () => {
      this.#hasEnded = true;
      for (const { id } of rule.list()) rule.release(id);
    });
  }

  /** What it holds now, oldest first. */
  list(): HeldMessage[] {
    return this.#rule.list().map((held) => this.#viewOf(held));
  }

  /** Waits until it holds at least this many messages, and lists them. */
  waitFor(count: number = 1, timeoutMs: number = DEFAULT_WAIT_MS): Promise<HeldMessage[]> {
    if (!Number.isInteger(count) || count < 1) throw new TypeError(`count must be 1 or more, but got ${shown(count)}.`);
    this.#world.assertOpen();
    return this.#world.moments.wait({
      what: `${this.#rule.name} to hold ${count} message${count === 1 ? "" : "s"}`,
      timeoutMs: checkedDuration(timeoutMs, "timeoutMs"),
      check: () => this.#rule.list().length >= count && this.list(),
      explain: () => this.#explain(),
      watchers: this.#watchers,
    });
  }

  /** Delivers everything and ends the hold. Given a selection, it delivers only that and goes on holding. */
  async release(...selection: [] | [Selection]): Promise<void> {
    if (selection.length === 0) return this.#fault.heal();
    this.#world.assertOpen();
    const { ids, part } = this.#select(selection[0]);
    for (const id of ids) this.#rule.release(id, part);
    await this.#world.backend.delivered();
  }

  /** As `release`, but the messages are lost. Gossip brings lost ops in the end; a signal is gone for good. */
  async drop(...selection: [] | [Selection]): Promise<void> {
    const { ids, part } = this.#select(selection.length === 0 ? {} : selection[0]);
    for (const id of ids) this.#rule.drop(id, part);
    if (selection.length === 0) await this.#fault.heal();
  }

  async #explain(): Promise<string> {
    if (this.#hasEnded) return "It has been released, dropped or healed, and holds nothing from then on.";
    const others = (await obstaclesIn(this.#world.backend)).filter((line) => !line.startsWith(`${this.#rule.name} is`));
    return [`It holds ${this.#rule.list().length}.`, ...others].join("\n");
  }

  #select(selection: Selection): { ids: number[]; part?: MessageFilter } {
    if (typeof selection !== "object" || selection === null) {
      throw new TypeError(`Select messages from list(), or give a filter, but not ${shown(selection)}.`);
    }
    if (!Array.isArray(selection) && !("id" in selection)) {
      return {
        ids: this.#rule.list().map(({ id }) => id),
        part: checkedFilter(this.#world.backend, selection as Filter).filter,
      };
    }
    const ids = asList(selection as OneOrMore<HeldMessage>).map((message) => {
      if (!this.#listed.has(message)) throw new TypeError(`${shown(message)} is not from this hold's list().`);
      if (this.#rule.has(message.id)) return message.id;
      throw new Error(`Message ${message.id} has already left ${this.#rule.name}.`);
    });
    return { ids };
  }

  #viewOf({ id, message }: Held): HeldMessage {
    const view = { id, ...viewOfMessage(message), ops: opsIn(message).map(viewOfOp) };
    this.#listed.add(view);
    return view;
  }
}

/** The nodes that a trace marks as affected. */
export function nodesIn({ from, to }: MessageFilter): string[] | undefined {
  return from || to ? [...new Set([...(from ?? []), ...(to ?? [])])] : undefined;
}
