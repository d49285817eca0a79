import { randomInt } from "node:crypto";
import { inspect } from "node:util";
import {
  drawSeed,
  UnsupportedError,
  type BackendName,
  type BackendOptions,
  type NodeSettings,
  type SimulationHooks,
  type SimulationOptions,
  type SimulationSettings,
} from "../../backends/index.js";
import { prepareFolder } from "../../coverage/index.js";
import { DEFAULT_CONFIG } from "../../conductor/index.js";
import { LINES, type Line, type LogLevel } from "../../protocol/index.js";
import { remoteOptionsOf, type HostOptions, type RemoteOptions } from "../../remote/index.js";
import { resolveLimits, type GuestLimits } from "../../ribosome/index.js";
import { ALLOWED_ORIGIN } from "../client/connections.js";
import { durationOf, oneOf } from "../input/checks.js";
import { traceSettingsOf, type TraceOption, type TraceSettings } from "../tracing/index.js";
import { logLevelsOf } from "./log-levels.js";

/** The options of a scenario. An environment variable in a comment is read when the option is not given. */
export interface ScenarioOptions extends SimulationSettings, HostOptions {
  /** Where the conductors run. `FERMATA_BACKEND`; "processes" by default. */
  backend?: BackendName;
  /** Fixes a whole run of the simulation. `FERMATA_SEED`; random by default. */
  seed?: number;
  /** For requests to the Admin and App API, in milliseconds; 60,000 by default. */
  timeout?: number;
  /** With true, conductors do not find each other until `shareAllAgents`. */
  disableLocalServices?: boolean;
  /**
   * How much conductors and zomes log. `FERMATA_LOG_LEVEL` or `TRYORAMA_LOG_LEVEL`; "silent" by default. `WASM_LOG` and
   * `RUST_LOG` filter further.
   */
  logLevel?: LogLevel | "silent";
  /** Which release of Holochain to behave as. `FERMATA_LINE`; by default each bundle's own. */
  line?: Line;
  /** Which ops each node holds. `FERMATA_ARCS`; "full" by default. "grow" starts empty, as Holochain does. */
  arcs?: "full" | "grow" | { redundancy: number };
  /** How long a conductor waits for another's answer; 60,000 by default. */
  requestTimeoutMs?: number;
  /** With false, ops spread only by gossip. */
  publish?: boolean;
  /** With false, ops spread only by publishing. */
  gossip?: boolean;
  /**
   * `FERMATA_LATE_RECORDS`; off by default. Every record reaches a peer this many milliseconds after the signal that
   * names it, or 1,000 with true. Healing the network does not end it.
   */
  lateRecords?: boolean | number;
  /** `FERMATA_ZOME_LIMITS`, as `steps=4000000000,hostCalls=5000000`. What one call of a WASM zome may use. */
  zomeLimits?: Partial<GuestLimits>;
  /** On `processes`: how long a conductor may be silent, or the scenario wait for nothing; 60,000 by default. */
  stuckAfterMs?: number;
  /** The only origins that the Admin API admits, with commas between them, or "*". By default it refuses other machines' pages. */
  adminOrigins?: string;
  /** The client module to use in place of the installed `@holochain/client`. */
  client?: object;
  /** Whether and where to write a trace. `FERMATA_TRACE`; off by default. */
  trace?: TraceOption;
  /** Keeps a log of everything that happens. */
  events?: boolean;
  /** @internal */
  hooks?: SimulationHooks;
}

export interface Settings {
  backend: BackendName;
  backendOptions: BackendOptions & { remote?: RemoteOptions; simulation?: SimulationOptions };
  node: NodeSettings;
  timeoutMs: number;
  client: object | undefined;
  trace: TraceSettings;
  /** 0 if records are not made late. */
  lateRecordsMs: number;
}

const LATE_RECORDS_MS = 1000;
const BACKENDS = ["processes", "simulation", "holochain"] as const;

export function settingsOf(options: ScenarioOptions = {}): Settings {
  const { FERMATA_BACKEND, FERMATA_SEED, FERMATA_LINE, FERMATA_ARCS } = process.env;
  const lineName = options.line ?? (FERMATA_LINE || undefined);
  const line = lineName === undefined ? undefined : oneOf("line", lineName, LINES);
  const trace = traceSettingsOf(options.trace);
  const { virtualTimers, repeatable, schedule, startTimeMs, maxSteps } = options;
  const backend = oneOf("backend", options.backend ?? (FERMATA_BACKEND || "processes"), BACKENDS);
  // FERMATA_HOSTS is meant for a whole suite, some of whose scenarios may be simulated.
  if (backend !== "processes" && options.hosts?.length)
    throw new UnsupportedError(backend, "run conductors on other hosts", "processes");
  const remote = backend === "processes" ? remoteOptionsOf(options) : undefined;
  return {
    backend,
    backendOptions: {
      seed: seedOf(options.seed ?? (FERMATA_SEED || newSeed(options))),
      isLogged: Boolean(options.events) || trace.mode !== "off",
      ...logLevelsOf(options.logLevel, backend),
      line,
      stuckAfterMs: durationOf("stuckAfterMs", options.stuckAfterMs ?? 60_000),
      coverage: coverageOf(process.env.FERMATA_COVERAGE, backend, remote),
      remote,
      simulation: { virtualTimers, repeatable, schedule, startTimeMs, maxSteps, ...options.hooks },
    },
    node: {
      ...DEFAULT_CONFIG,
      line,
      arcs: arcsOf(options.arcs ?? (FERMATA_ARCS || "full")),
      requestTimeoutMs: durationOf("requestTimeoutMs", options.requestTimeoutMs ?? DEFAULT_CONFIG.requestTimeoutMs),
      zomeLimits: zomeLimitsOf(options.zomeLimits ?? (process.env.FERMATA_ZOME_LIMITS || undefined), backend),
      adminOrigins: originsOf(options.adminOrigins, backend),
      publish: options.publish ?? true,
      gossip: options.gossip ?? true,
    },
    timeoutMs: durationOf("timeout", options.timeout ?? 60_000),
    client: options.client,
    trace,
    lateRecordsMs: lateRecordsOf(options.lateRecords ?? (process.env.FERMATA_LATE_RECORDS || false), backend),
  };
}

/**
 * A test that names the simulation was written for it, and may count on its clock starting in 2026. One that a variable
 * has moved there was written for the real date.
 */
function newSeed({ backend }: ScenarioOptions): number {
  return backend === "simulation" ? randomInt(2 ** 31) : drawSeed();
}

function seedOf(value: unknown): number {
  const seed = typeof value === "string" && /^\d+$/.test(value) ? Number(value) : value;
  if (typeof seed === "number" && Number.isSafeInteger(seed) && seed >= 0) return seed;
  throw new TypeError(`The seed must be a whole number, 0 or more, but it is ${inspect(value)}.`);
}

function lateRecordsOf(value: unknown, backend: BackendName): number {
  if (value === false || value === "false" || value === 0 || value === "0") return 0;
  if (backend === "holochain") throw new UnsupportedError(backend, "make records late", "processes");
  // A variable is often set to 1 to turn something on, and a record that is 1 ms late would show nothing.
  if (value === true || value === "true" || value === "1") return LATE_RECORDS_MS;
  const delayMs = typeof value === "string" ? Number(value) : value;
  if (typeof delayMs === "number" && Number.isFinite(delayMs) && delayMs > 0) return delayMs;
  throw new TypeError(`\`lateRecords\` must be true, false or a number of milliseconds, but it is ${inspect(value)}.`);
}

function zomeLimitsOf(value: ScenarioOptions["zomeLimits"] | string, backend: BackendName): GuestLimits | undefined {
  if (value === undefined) return undefined;
  if (typeof value === "string") {
    const pairs = value.split(",").map((pair) => pair.split("="));
    return resolveLimits(Object.fromEntries(pairs.map(([name, amount]) => [name.trim(), Number(amount)])));
  }
  if (backend === "holochain") throw new UnsupportedError(backend, "set a zome's limits", "processes");
  if (typeof value === "object" && value !== null) return resolveLimits(value);
  throw new TypeError(`\`zomeLimits\` must be an object such as { steps: 4e9 }, but it is ${inspect(value)}.`);
}

function coverageOf(folder: string | undefined, backend: BackendName, remote?: RemoteOptions): string | undefined {
  if (!folder) return undefined;
  if (backend === "holochain")
    throw new UnsupportedError(backend, "record coverage, which FERMATA_COVERAGE asks for", "processes");
  if (remote)
    throw new UnsupportedError(
      backend,
      "record coverage on remote hosts, which FERMATA_COVERAGE asks for",
      "simulation",
    );
  return prepareFolder(folder);
}

function originsOf(value: unknown, backend: BackendName): string | undefined {
  if (value === undefined || value === "*") return value;
  if (backend === "holochain") throw new UnsupportedError(backend, "limit the origins of its Admin API", "processes");
  // The test's own sockets must still get in.
  if (typeof value === "string") return `${ALLOWED_ORIGIN},${value}`;
  throw new TypeError(
    `\`adminOrigins\` must be origins with commas between them, or "*", but it is ${inspect(value)}.`,
  );
}

function arcsOf(value: NonNullable<ScenarioOptions["arcs"]> | string): NodeSettings["arcs"] {
  if (value === "full" || value === "grow") return value;
  const redundancy = typeof value === "string" ? Number(value) : value.redundancy;
  if (Number.isInteger(redundancy) && redundancy > 0) return { redundancy };
  throw new TypeError(`\`arcs\` must be "full", "grow" or { redundancy: 1 or more }, but it is ${inspect(value)}.`);
}
