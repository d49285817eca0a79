import { gunzipSync, gzipSync } from "node:zlib";
import { probeApp, type ProbeAppOptions, type ProbeLine, type Script } from "../../../fixtures/probe/probe.js";
import { HolochainNode } from "../../../packages/backends/holochain/node.js";
import type { Backend, NodeSettings } from "../../../packages/backends/index.js";
import { Agent, type AppInfo, type CallOptions, type Hash } from "./agent.js";
import { base64 } from "./bytes.js";
import { ApiError } from "./connection.js";
import { Host } from "./host.js";
import { acquainted, eventually, pause, settled } from "./settle.js";

const NAMES = ["alice", "bob", "carol", "dave", "erin", "frank", "grace", "heidi"];

/** One of the conductors that all cases share: by number, or the one whose arcs are empty. */
export type SharedHost = number | "empty";

export interface InstallOptions extends ProbeAppOptions {
  /** By default each agent of a case has another of the conductors that all cases share. */
  host?: Host;
  /** Further fields of the request, and of each role's settings. */
  request?: object;
  settings?: object;
}

/** One run of one case: its agents, each new, and the answers that it has noted. */
export class Trial {
  readonly agents: Agent[] = [];
  readonly notes = new Map<string, unknown>();
  readonly #ownHosts: Host[] = [];

  constructor(
    readonly name: string,
    readonly line: ProbeLine,
    readonly backend: Backend,
    readonly sharedHost: (which: SharedHost) => Promise<Host>,
  ) {}

  /** Notes a result, or the conductor's error. */
  async note<Value>(label: string, answer: Value | Promise<Value>): Promise<Value> {
    if (this.notes.has(label)) throw new Error(`"${this.name}" notes "${label}" twice.`);
    try {
      this.notes.set(label, await answer);
      return await answer;
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      this.notes.set(label, { error: error.name, message: error.message });
      return undefined as Value;
    }
  }

  /** Runs each script in a call of its own, and notes its answer. */
  async ask(agent: Agent, scripts: Record<string, Script>, options?: CallOptions): Promise<void> {
    for (const [label, script] of Object.entries(scripts))
      await this.note(`${agent.name}: ${label}`, agent.run(script, options));
  }

  /** One agent, alone on its DHT. `init` has not run. */
  async alone(options?: InstallOptions): Promise<Agent> {
    const agent = await this.install(options);
    await agent.enable();
    await agent.connect();
    return agent;
  }

  /** Agents on one DHT, who have met, run `init` and hold each other's records. */
  async together(count: number, options?: InstallOptions): Promise<Agent[]> {
    const agents: Agent[] = [];
    while (agents.length < count) agents.push(await this.alone(options));
    await this.meet(agents);
    for (const agent of agents) await agent.authorise();
    await this.settle(agents);
    return agents;
  }

  /** Installs the app, and leaves it disabled. */
  async install(options: InstallOptions = {}): Promise<Agent> {
    const name = NAMES[this.agents.length];
    const host = options.host ?? (await this.sharedHost(this.agents.length % 3));
    const info = await host.admin.request<AppInfo>("install_app", this.installRequest(name, options));
    this.agents.push(new Agent(name, host, info, this.line));
    return this.agents[this.agents.length - 1];
  }

  installRequest(name: string, options: InstallOptions = {}): object {
    const { host: _, request, settings, properties, networkSeed = "", ...bundle } = options;
    const roles = (bundle.roles ?? ["probe"]).map((role) => {
      const modifiers = { network_seed: `${this.name}${networkSeed}: ${role}`, properties };
      return [role, { type: "provisioned", value: { modifiers, ...settings } }];
    });
    return {
      source: sourceOf({ ...bundle, line: this.line }),
      installed_app_id: `${name}: ${this.name}`,
      roles_settings: Object.fromEntries(roles),
      ...request,
    };
  }

  /** A conductor for this case alone. */
  ownHost(settings?: Partial<NodeSettings>): Promise<Host> {
    return this.#adopt(new Host(this.backend, this.line, settings)).start();
  }

  /** An agent whose own conductor validates none of its commits. */
  async cheat(options?: InstallOptions): Promise<Agent> {
    const host = this.#adopt(new Host(this.backend, this.line));
    const { node } = host;
    if (node instanceof HolochainNode) node.furtherConfig = { tuning_params: { disable_self_validation: true } };
    const agent = await this.alone({ ...options, host: await host.start() });
    if (node instanceof HolochainNode) return agent;
    const [dna, key] = agent.cell.map((hash: Hash) => `u${base64(hash)}`);
    await node.control("mischief.skipValidation", { dna, agent: key } as never, true);
    return agent;
  }

  meet(agents: Agent[], holders = agents): Promise<void> {
    return acquainted(this.backend, agents, holders);
  }

  settle(holders = this.agents, authors = holders): Promise<void> {
    return settled(this.backend, holders, authors);
  }

  eventually<Value>(what: string, ask: Parameters<typeof eventually<Value>>[2]): Promise<Value> {
    return eventually(this.backend, what, ask);
  }

  /** The payloads of the agent's signals, once there are that many. */
  signals(agent: Agent, count: number): Promise<unknown[]> {
    return this.eventually(`${count} signals`, () => agent.signals.length >= count && agent.signals);
  }

  /** Only to show that something does not happen: what does happen is waited for. */
  linger(delayMs = 250): Promise<void> {
    return pause(this.backend, this.backend.name === "holochain" ? Math.max(delayMs, 2_000) : delayMs);
  }

  async end(): Promise<void> {
    const running = this.agents.filter(({ host }) => host.node.isRunning);
    for (const agent of running) await agent.readChains();
    for (const agent of running) {
      agent.app?.close();
      if (this.#ownHosts.includes(agent.host)) continue;
      await agent.admin.request("uninstall_app", { installed_app_id: agent.appId, force: true }).catch(() => {});
    }
    await Promise.all(this.#ownHosts.map((host) => host.stop()));
  }

  #adopt(host: Host): Host {
    this.#ownHosts.push(host);
    return host;
  }
}

const sources = new Map<string, unknown>();

function sourceOf(options: ProbeAppOptions): unknown {
  const key = JSON.stringify(options);
  if (!sources.has(key)) {
    // Hundreds of installs send it, so compressing it pays.
    const value = gzipSync(gunzipSync(probeApp(options).appBundleSource.value), { level: 1 });
    sources.set(key, { type: "bytes", value });
  }
  return sources.get(key);
}
