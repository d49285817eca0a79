import type { Readable, Writable } from "node:stream";

/** A connection to a host, by whatever means. */
export interface Tunnel {
  /** Resolves once the host speaks the `HostService`. Stays pending if the tunnel ends first. */
  opened: Promise<{ input: Readable; output: Writable }>;
  /** Resolves to the cause, in a sentence. */
  ended: Promise<string>;
  /** Whether it keeps this process from exiting. */
  setKeepsAlive(isOn: boolean): void;
  close(): void;
}
