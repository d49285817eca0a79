import type { WasmHash, ZomeDef } from "../../protocol/index.js";
import type { BlockCounts, Eventual, Zome } from "../../ribosome/index.js";

/** Hears what a conductor's zomes do. It must not change what happens next. */
export interface Coverage {
  /** An installed app has this zome, whether or not it will ever run. */
  met(role: string, half: "integrity" | "coordinator", zome: ZomeDef, load: () => Eventual<Zome>): void;
  did(deed: Deed): void;
  ran(wasm: WasmHash, counts: BlockCounts): void;
}

/** A call of a function, or what became of an action of an entry type or a link type. */
export interface Deed {
  /** A clone has the role that it was cloned from. */
  role: string;
  zome: string;
  hash: WasmHash;
  subject: "function" | "entry" | "link";
  /** For a link type, its number. */
  name: string;
  change?: "create" | "update" | "delete";
  /** An action is written once, and accepted or refused by its author and by each peer that validates it. */
  outcome?: "written" | "accepted" | "refused";
}
