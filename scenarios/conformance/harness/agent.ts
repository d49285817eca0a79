import { decode, encode } from "@msgpack/msgpack";
import { grantParts, type Grant, type ProbeLine, type Script } from "../../../fixtures/probe/probe.js";
import { base64 } from "./bytes.js";
import type { Connection } from "./connection.js";
import { noteHostFunctions } from "./coverage.js";
import type { Host } from "./host.js";
import { CLIENT, type Signer } from "./signer.js";

export type Hash = Uint8Array;
export type CellId = [dna: Hash, agent: Hash];

export interface AppInfo {
  installed_app_id: string;
  agent_pub_key: Hash;
  cell_info: Record<string, { type: string; value: { cell_id?: CellId; clone_id?: string } }[]>;
  status: unknown;
}

export interface ChainItem {
  signature: Uint8Array;
  action_address: Hash;
  action: unknown;
  entry: unknown;
}

export interface StateDump {
  source_chain_dump: { records: ChainItem[] };
  integration_dump: Record<"validation_limbo" | "integration_limbo" | "integrated", DumpedOp[]>;
}

export type DumpedOp = { ChainOp?: Record<string, unknown>; WarrantOp?: unknown };

export interface CallOptions {
  cell?: CellId;
  zome?: string;
  fn?: string;
  /** Signs with this instead, and makes no grant. */
  signer?: Signer;
  /** Fields that replace those of the signed parameters. */
  params?: object;
}

/** One installation of the probe. */
export class Agent {
  app!: Connection;
  /** By the name that their actions go by: "alice" for the first role, "alice/other" for another. */
  readonly chains = new Map<string, ChainItem[]>();
  readonly #authorised = new Map<string, Promise<unknown>>();

  constructor(
    readonly name: string,
    readonly host: Host,
    public info: AppInfo,
    private readonly line: ProbeLine,
  ) {}

  get key(): Hash {
    return this.info.agent_pub_key;
  }

  get appId(): string {
    return this.info.installed_app_id;
  }

  get admin(): Connection {
    return this.host.admin;
  }

  get cell(): CellId {
    return this.cellOf("probe");
  }

  /** The payloads of the app signals so far. */
  get signals(): unknown[] {
    return this.app.signals.filter(({ type }) => type === "app").map(({ value }) => decode(value.signal as Uint8Array));
  }

  cellOf(role: string): CellId {
    return this.info.cell_info[role][0].value.cell_id as CellId;
  }

  async enable(): Promise<AppInfo> {
    return (this.info = await this.admin.request("enable_app", { installed_app_id: this.appId }));
  }

  async connect(): Promise<void> {
    this.app = await this.host.connectApp(await this.host.token(this.appId));
  }

  /** Makes one zome call, by default of the function that runs a script. */
  async run<Result = Hash>(payload: Script, options: CallOptions = {}): Promise<Result> {
    if (!options.signer) await this.authorise(options.cell);
    return decode(await this.app.request<Uint8Array>("call_zome", this.signed(payload, options))) as Result;
  }

  signed(payload: Script, options: CallOptions = {}): ReturnType<Signer["signCall"]> {
    noteHostFunctions(payload);
    const { signer = CLIENT } = options;
    const { clock } = this.host.backend;
    return signer.signCall({
      provenance: signer.key,
      cell_id: options.cell ?? this.cell,
      zome_name: options.zome ?? "probe",
      fn_name: options.fn ?? "run",
      cap_secret: signer.secret,
      payload: encode(payload, { maxDepth: 1_000 }),
      nonce: this.host.backend.randomBytes(32),
      expires_at: clock.nowUs() + 240_000_000,
      ...options.params,
    });
  }

  /** Runs `init`, if it has not passed yet. */
  authorise(cell = this.cell): Promise<unknown> {
    const id = base64(cell[0]);
    const granted = this.#authorised.get(id) ?? this.grant({ secret: CLIENT.secret, assignees: [CLIENT.key] }, cell);
    this.#authorised.set(id, granted);
    granted.catch(() => this.#authorised.delete(id));
    return granted;
  }

  /** By the Admin API. */
  grant(terms: Grant, cell = this.cell): Promise<Hash> {
    const { tag, access, functions } = grantParts(terms);
    const grant = this.line === "0.6" ? { tag, access, functions } : { tag, constraint: access, grant: { functions } };
    return this.admin.request("grant_zome_call_capability", { cell_id: cell, cap_grant: grant });
  }

  dump(cell = this.cell): Promise<StateDump> {
    return this.admin.request("dump_full_state", { cell_id: cell });
  }

  /** Learns the chains of the app's cells, so far as the conductor still shows them. */
  async readChains(): Promise<void> {
    const info = await this.app?.request<AppInfo | null>("app_info").catch(() => null);
    for (const [role, cells] of Object.entries((info ?? this.info).cell_info)) {
      for (const { value } of cells) {
        const dump = value.cell_id && (await this.dump(value.cell_id).catch(() => undefined));
        const place = value.clone_id ?? role;
        if (dump)
          this.chains.set(place === "probe" ? this.name : `${this.name}/${place}`, dump.source_chain_dump.records);
      }
    }
  }
}
