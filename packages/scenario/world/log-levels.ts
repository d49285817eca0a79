import type { BackendName, BackendOptions } from "../../backends/index.js";
import type { LogLevel } from "../../protocol/index.js";
import { oneOf } from "../input/checks.js";

type Threshold = LogLevel | "silent";

const THRESHOLDS = ["silent", "error", "warn", "info", "debug", "trace"] as const;
const TRYORAMA_NAMES = new Map([
  ["verbose", "debug"],
  ["silly", "trace"],
]);

/** Holochain logs every zome's line as its own, from this module and span. The zome's name selects nothing. */
const ZOME_LINES = { target: "holochain::core::ribosome::host_fn::trace", span: "wasm_trace" };
const CONDUCTOR_LINES = { target: "holochain", span: undefined };

/**
 * Under Tryorama, `WASM_LOG` and `RUST_LOG` choose what a conductor prints, and all of that is shown at the level
 * `info`, which is its default. So where one is set it decides for its lines, unless a level below `info` was chosen.
 */
export function logLevelsOf(
  option: Threshold | undefined,
  backend: BackendName,
  env = process.env,
): Pick<BackendOptions, "logLevel" | "zomeLogLevel"> {
  const name = option ?? (env.FERMATA_LOG_LEVEL || env.TRYORAMA_LOG_LEVEL || undefined)?.toLowerCase();
  const chosen = name === undefined ? undefined : oneOf("log level", TRYORAMA_NAMES.get(name) ?? name, THRESHOLDS);
  const levelOf = (filter: string | undefined, lines: Lines): LogLevel | undefined => {
    const shown = THRESHOLDS.indexOf(chosen ?? (filter ? "info" : "silent"));
    // The real conductor reads the variables itself.
    const wanted = filter && backend !== "holochain" ? rankIn(filter, lines) : shown;
    const threshold = THRESHOLDS[shown >= THRESHOLDS.indexOf("info") ? wanted : Math.min(shown, wanted)];
    return threshold === "silent" ? undefined : threshold;
  };
  const conductorFilter = env.RUST_LOG || (backend === "holochain" ? env.WASM_LOG : undefined);
  return { logLevel: levelOf(conductorFilter, CONDUCTOR_LINES), zomeLogLevel: levelOf(env.WASM_LOG, ZOME_LINES) };
}

interface Lines {
  target: string;
  span: string | undefined;
}

/** Reads a filter of Rust's `tracing`, such as "warn,holochain=debug". The directive with the longest target wins. */
function rankIn(filter: string, lines: Lines): number {
  let best = { weight: -1, rank: 0 };
  for (const directive of filter
    .split(",")
    .map((text) => text.trim())
    .filter(Boolean)) {
    const [selector, level = "trace"] = rankOf(directive) === -1 ? directive.split("=") : ["", directive];
    const [, target, span] = /^([^[]*)(?:\[(.*)\])?$/.exec(selector) ?? [];
    if (target === undefined || !lines.target.startsWith(target) || (span && span !== lines.span)) continue;
    const [weight, rank] = [span ? Infinity : target.length, rankOf(level)];
    if (rank !== -1 && weight >= best.weight) best = { weight, rank };
  }
  return best.rank;
}

/** Its place in `THRESHOLDS`, which is also Rust's number for it, or -1. */
function rankOf(level: string): number {
  if (/^[0-5]$/.test(level)) return Number(level);
  return ["off", ...THRESHOLDS.slice(1)].indexOf(level.toLowerCase());
}
