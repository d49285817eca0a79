import type { ClientSocket } from "../../backends/index.js";

/** What a launcher needs of an agent's conductor. */
export interface UiAgent {
  readonly name: string;
  readonly appId: string;
  readonly isRunning: boolean;
  /** A socket to the App API that is authenticated for the app. */
  connect(): Promise<ClientSocket>;
  /** Rejects a call whose provenance is another agent. */
  sign(call: PageCall): Promise<SignedCall>;
  /** Notes in the trace that a page has sent a call. Returns a function to be told how it ended. */
  trace(call: Pick<PageCall, "zome_name" | "fn_name">): ((error?: string) => void) | undefined;
}

export interface PageCall {
  cell_id: [dna: Uint8Array, agent: Uint8Array];
  zome_name: string;
  fn_name: string;
  provenance: Uint8Array | null;
  /** msgpack */
  payload: Uint8Array;
}

export interface SignedCall {
  bytes: Uint8Array;
  signature: Uint8Array;
}
