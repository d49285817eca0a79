import { Reach } from "../../coverage/index.js";
import type { WasmHash } from "../../protocol/index.js";
import type { BlockCounts } from "../../ribosome/index.js";
import type { Ran } from "../model/lore.js";

/** Tells which blocks each single call ran, where `Reach` adds all up. */
export class Scout extends Reach {
  #ran: Ran = [];

  override met(): void {}

  override did(): void {}

  override ran(wasm: WasmHash, counts: BlockCounts): void {
    this.#ran.push([wasm, counts]);
  }

  /** What has run since the last time. */
  take(): Ran {
    return this.#ran.splice(0);
  }
}
