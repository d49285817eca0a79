import { grant, probeApp, run, type ProbeLine, type ProbeProperties } from "../../../fixtures/probe/probe.js";
import {
  dhtSync,
  type Conductor,
  type Scenario,
  type ScenarioPlayerApp as PlayerApp,
} from "../../../packages/index.js";

/** Each has a conductor of that name, but Beth shares Bob's. Zoe's arc is empty, and Dave joins during a trial. */
export type Role = "alice" | "bob" | "beth" | "carol" | "dave" | "zoe";

/** Holochain's default is 60 s. Its transport gets three eighths of this to connect, so it cannot be much less. */
export const REQUEST_TIMEOUT_MS = 8_000;
/** Holochain's validation can sleep for 10 s at a time, and more than once. */
export const PATIENCE_MS = 90_000;
const POLL_INTERVAL_MS = 300;
const FULL_ARC_END = 0xffff_ffff;

const bundles = new Map<ProbeLine, ReturnType<typeof probeApp>>();
const conductors = new WeakMap<Scenario, Map<string, Promise<Conductor>>>();
const lastChanges = new WeakMap<Conductor, Promise<unknown>>();

/** One DHT with its players. Any number of stages can share a scenario's conductors. */
export class Stage {
  readonly players = new Map<Role, PlayerApp>();

  constructor(
    readonly scenario: Scenario,
    private readonly line: ProbeLine,
    private readonly networkSeed: string,
    private readonly properties?: ProbeProperties,
  ) {}

  /** Resolves when the cast have met, hold each other's records, and let anyone call them. */
  async open(cast: Role[]): Promise<void> {
    for (const role of cast) await this.install(role);
    await this.scenario.eventually(() => this.#haveMet(), { what: "the arcs to fill", timeoutMs: PATIENCE_MS });
    for (const player of this.players.values()) await run(player, grant(this.line));
    await this.settle();
  }

  async install(role: Role): Promise<PlayerApp> {
    const { line, networkSeed, properties } = this;
    const bundle = bundles.get(line) ?? probeApp({ line });
    bundles.set(line, bundle);
    const modifiers = { network_seed: networkSeed, properties };
    const options = {
      installedAppId: `${role} ${networkSeed}`,
      rolesSettings: { probe: { type: "provisioned" as const, value: { modifiers } } },
    };
    const conductor = await conductorOf(this.scenario, role);
    const player = await inTurn(conductor, () => this.scenario.installPlayerApp(conductor, { ...bundle, options }));
    this.players.set(role, player);
    return player;
  }

  async settle(): Promise<void> {
    const holders = this.#holders;
    if (holders.length > 1) await dhtSync(holders, holders[0].cells[0].cell_id[0], POLL_INTERVAL_MS, PATIENCE_MS);
  }

  async close(): Promise<void> {
    for (const { conductor, appId, appWs } of this.players.values()) {
      await appWs.client.close();
      await inTurn(conductor, () => conductor.adminWs().uninstallApp({ installed_app_id: appId }));
    }
  }

  get #holders(): PlayerApp[] {
    return [...this.players].filter(([role]) => role !== "zoe").map(([, player]) => player);
  }

  /** A real agent's arc fills after a round of gossip, so one who is alone has nothing to wait for. */
  async #haveMet(): Promise<boolean> {
    if (this.players.size === 1) return true;
    for (const { conductor, cells } of this.players.values()) {
      const signed = await conductor.adminWs().agentInfo({ dna_hashes: [cells[0].cell_id[0]] });
      const reachable = signed.map((info) => JSON.parse(JSON.parse(info).agentInfo)).filter(({ url }) => url);
      const full = reachable.filter(({ storageArc }) => storageArc?.[1] === FULL_ARC_END);
      if (reachable.length < this.players.size || full.length < this.#holders.length) return false;
    }
    return true;
  }
}

/** Starts it if the scenario has none of that name yet. */
export function conductorOf(scenario: Scenario, role: Role): Promise<Conductor> {
  const name = role === "beth" ? "bob" : role;
  const started =
    conductors.get(scenario) ?? new Map(scenario.conductors.map((one) => [one.name, Promise.resolve(one)]));
  conductors.set(scenario, started);
  const conductor = started.get(name) ?? scenario.addConductor({ targetArcFactor: role === "zoe" ? 0 : 1 }, name);
  started.set(name, conductor);
  return conductor;
}

/** A busy Holochain 0.7.1 can fail with "database is locked", so its apps are changed one at a time. */
function inTurn<Result>(conductor: Conductor, change: () => Promise<Result>): Promise<Result> {
  const result = (lastChanges.get(conductor) ?? Promise.resolve()).then(change, change);
  lastChanges.set(conductor, result);
  return result;
}
