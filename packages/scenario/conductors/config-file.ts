import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Node } from "../../backends/index.js";
import type { NetworkConfig } from "./network-config.js";

/** The name of the configuration file in a conductor's `getTmpDirectory()`. */
export const CONDUCTOR_CONFIG = "conductor-config.yaml";

export interface ServerUrls {
  bootstrap?: URL;
  signal?: URL;
}

/** Suites read their settings back from a conductor's configuration file, and some edit it before a start. */
export class ConfigFile {
  /** Absent until the test has asked where the file is. */
  #path: string | undefined;
  #unedited = "";

  /** @param isReal The `holochain` backend writes the file itself, at each start. */
  constructor(
    private readonly node: Node,
    readonly urls: ServerUrls,
    private readonly isReal: boolean,
  ) {}

  folder(): string {
    const folder = this.node.directory();
    if (this.#path) return folder;
    this.#path = join(folder, CONDUCTOR_CONFIG);
    this.refresh();
    return folder;
  }

  get isEdited(): boolean {
    return this.#read() !== this.#unedited;
  }

  /** Makes the file show the node's settings. */
  refresh(): void {
    if (this.#path && !this.isReal) writeFileSync(this.#path, textOf(this.node.settings.network ?? {}, this.urls));
    this.#unedited = this.#read();
  }

  /** The settings that the test has changed in the file. Throws for a change that would have no effect. */
  async edits(): Promise<NetworkConfig> {
    // Loaded late, since the YAML parser would slow every start.
    const { editsBetween } = await import("./config-edits.js");
    return editsBetween(this.#unedited, this.#read(), `${this.node.id}'s ${CONDUCTOR_CONFIG}`);
  }

  #read(): string {
    return this.#path && existsSync(this.#path) ? readFileSync(this.#path, "utf8") : "";
  }
}

/** Lists the settings where Holochain's file would, with Tryorama's defaults. */
function textOf(config: NetworkConfig, { bootstrap, signal }: ServerUrls): string {
  const lines = [
    "# The network settings that this conductor was given. Of these, Fermata's own conductor follows target_arc_factor alone.",
    "network:",
    ...(bootstrap ? [`  bootstrap_url: ${bootstrap.href}`] : []),
    ...(signal ? [`  signal_url: ${signal.href}`] : []),
    `  target_arc_factor: ${config.targetArcFactor ?? 1}`,
    "  advanced:",
    "    k2Gossip:",
    `      initiateIntervalMs: ${config.initiateIntervalMs ?? 3000}`,
    `      minInitiateIntervalMs: ${config.minInitiateIntervalMs ?? 3000}`,
    `      initiateJitterMs: ${config.initiateJitterMs ?? 1000}`,
    `      roundTimeoutMs: ${config.roundTimeoutMs ?? 5000}`,
    "    tx5Transport:",
    `      timeoutS: ${config.transportTimeoutS ?? 15}`,
  ];
  return `${lines.join("\n")}\n`;
}
