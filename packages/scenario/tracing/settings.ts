import { resolve } from "node:path";
import { inspect } from "node:util";
import { pathOf } from "../../platform/index.js";

const MODES = ["off", "on", "on-failure"] as const;
const DEFAULT_FOLDER = "fermata-traces";

/** When a trace is written: never, if the scenario fails, or always. */
export type TraceMode = (typeof MODES)[number];

/** A mode, or a path, which means "on". A path that ends in `.html` or `.json` is the file; any other is a folder. */
export type TraceOption = boolean | TraceMode | (string & {}) | { mode?: TraceMode; path?: string; title?: string };

export interface TraceSettings {
  mode: TraceMode;
  path: string;
  title?: string;
  /** Whether the scenario itself asked for a trace, rather than a variable that is meant for a whole suite. */
  isAskedFor: boolean;
}

/** What the option leaves open is taken from `FERMATA_TRACE` and `FERMATA_TRACE_MODE`. */
export function traceSettingsOf(option: TraceOption | undefined, env = process.env): TraceSettings {
  const outside = fieldsOf(env.FERMATA_TRACE || undefined);
  const own = fieldsOf(option);
  const implied = option !== undefined || outside.path ? "on" : "off";
  const mode = own.mode ?? (own.path ? "on" : env.FERMATA_TRACE_MODE || outside.mode || implied);
  if (!isMode(mode)) throw new TypeError(`There is no trace mode ${inspect(mode)}. Choose from: ${MODES.join(", ")}.`);
  const path = resolve(pathOf(own.path ?? outside.path ?? DEFAULT_FOLDER));
  return { mode, path, title: own.title, isAskedFor: option !== undefined };
}

function fieldsOf(option: TraceOption | undefined): { mode?: TraceMode; path?: string; title?: string } {
  if (option === undefined) return {};
  if (typeof option === "boolean") return { mode: option ? "on" : "off" };
  if (isMode(option)) return { mode: option };
  if (typeof option === "string" && option !== "") return { path: option };
  const isField = ([key, value]: [string, unknown]): boolean =>
    ["mode", "path", "title"].includes(key) && (value === undefined || (typeof value === "string" && value !== ""));
  if (typeof option === "object" && option !== null && Object.entries(option).every(isField)) return option;
  throw new TypeError(
    `\`trace\` must be a path, one of ${MODES.join(", ")}, or { mode, path, title }, but it is ${inspect(option)}.`,
  );
}

function isMode(value: unknown): value is TraceMode {
  return MODES.some((mode) => mode === value);
}
