import type { AppSource } from "../conductor/index.js";
import { unpackScriptApp } from "../hdk/index.js";
import type { NodeId } from "../network/index.js";
import { type NodeSettings, type Hub, ProcessNode, type WorkerSource } from "../backends/index.js";
import { readApp } from "../library/index.js";
import type { Cluster } from "./cluster.js";
import { digestOf } from "./digest.js";
import type { HostAddress } from "./options.js";
import { NO_SCRIPTS } from "./services.js";

/** Shared by a scenario's nodes. */
export interface Hosting {
  connect(): Promise<void>;
  /** Present once `connect` has resolved. */
  cluster?: Cluster;
  /** Bundles that were given as bytes, by digest. */
  bundles: Map<string, AppSource>;
}

/** A node whose workers run on one of the scenario's hosts. */
export class RemoteNode extends ProcessNode {
  readonly host: string;

  constructor(
    id: NodeId,
    settings: NodeSettings,
    hub: Hub,
    onFault: (error: Error) => void,
    private readonly address: HostAddress,
    private readonly hosting: Hosting,
  ) {
    const original = (source: AppSource): AppSource =>
      (source.type === "path" && hosting.bundles.get(source.value)) || source;
    const workers: WorkerSource = {
      take: () => hosting.cluster!.spawn(address.name, (source) => readApp(original(source), hub.options.line)),
      warm: () => {},
      release: (worker) => worker.kill(),
    };
    super(id, settings, hub, workers, onFault);
    this.host = address.name;
  }

  override async start(): Promise<number> {
    await this.hosting.connect();
    return super.start();
  }

  /** Bundles are unpacked here, so bytes would only travel to the host and back, for every player. */
  stage(source: AppSource): AppSource {
    if (
      unpackScriptApp(source)?.roles.some(({ dna }) => dna.zomes.length > 0) &&
      this.address.url?.protocol.startsWith("ws")
    )
      throw new Error(`Cannot install this app on host ${this.host}. ${NO_SCRIPTS}`);
    if (source.type === "path") return source;
    const digest = digestOf(source.value);
    this.hosting.bundles.set(digest, source);
    return { type: "path", value: digest };
  }

  override directory(): never {
    throw new Error(
      `${this.id}'s files are on host ${this.host}, and have no folder here. Run this test without \`hosts\`.`,
    );
  }

  /** Empty, because the host chooses the folder and takes no path from a client. */
  protected override storeFolder(): string {
    return "";
  }
}
