import { inspect } from "node:util";

/** The options of a scenario that put conductors on other machines. */
export interface HostOptions {
  /** `FERMATA_HOSTS`, separated by commas: `ssh://user@host`, `ws://host:port`, `wss://host:port` or `local`, each with an optional `name=` in front. */
  hosts?: readonly string[];
  /** `FERMATA_HOST_TIMEOUT_MS`: how long a host may be silent before it counts as lost; 20,000 by default. */
  hostTimeoutMs?: number;
}

export interface RemoteOptions {
  hosts: HostAddress[];
  timeoutMs: number;
}

export interface HostAddress {
  name: string;
  /** Absent for this machine. */
  url?: URL;
}

export const LOCAL_HOST = "local";

const DEFAULT_TIMEOUT_MS = 20_000;
const MAX_TIMER_MS = 2 ** 31 - 1;
const SSH_PARAMETERS = ["node", "peer"];

/** Undefined if no host is given. */
export function remoteOptionsOf({ hosts, hostTimeoutMs }: HostOptions): RemoteOptions | undefined {
  const { FERMATA_HOSTS = "", FERMATA_HOST_TIMEOUT_MS } = process.env;
  const texts = hosts ?? FERMATA_HOSTS.split(/[\s,]+/).filter(Boolean);
  if (!Array.isArray(texts))
    throw new TypeError(`\`hosts\` must be an array such as ["ssh://user@host"], but it is ${inspect(texts)}.`);
  if (texts.length === 0) return undefined;
  const addresses = texts.map(addressOf);
  const twin = addresses.find(({ name }, index) => addresses.findIndex((other) => other.name === name) < index);
  if (twin) throw new TypeError(`Two hosts are called ${twin.name}. Name them apart, as in "east=ssh://user@host".`);
  const timeout = hostTimeoutMs ?? (FERMATA_HOST_TIMEOUT_MS || DEFAULT_TIMEOUT_MS);
  if (!(Number(timeout) >= 2000))
    throw new TypeError(`\`hostTimeoutMs\` must be 2000 or more, but it is ${inspect(timeout)}.`);
  return { hosts: addresses, timeoutMs: Math.min(Number(timeout), MAX_TIMER_MS) };
}

function addressOf(text: unknown): HostAddress {
  const refuse = (fix: string): never => {
    throw new TypeError(`Cannot use the host ${withoutSecrets(inspect(text))}. ${fix}`);
  };
  const [, name, place = ""] = (typeof text === "string" && /^(?:([\w.-]+)=)?(.*)$/.exec(text)) || [];
  if (place === LOCAL_HOST) return { name: name ?? LOCAL_HOST };
  const url = URL.canParse(place) ? new URL(place) : undefined;
  if (!url || !["ssh:", "ws:", "wss:"].includes(url.protocol) || !/^[\w[]/.test(url.hostname))
    return refuse('Write "ssh://user@host", "ws://host:port", "wss://host:port" or "local".');
  const isSsh = url.protocol === "ssh:";
  if (url.password || (url.username && !isSsh))
    refuse(isSsh ? "Use an SSH key, not a password." : "Give the token in FERMATA_TOKEN.");
  if (isSsh && url.pathname.length > 1) refuse("It takes no path. Say where Node is with ?node=/path/to/node.");
  for (const [key, value] of url.searchParams) {
    if (!isSsh) refuse("It takes no parameters. `fermata serve` has options of its own.");
    if (!SSH_PARAMETERS.includes(key)) refuse(`Its parameters are ${SSH_PARAMETERS.join(" and ")}.`);
    // The remote shell reads `node`.
    if (!/^[\w~/.:][\w/.:@-]*$/.test(value)) refuse(`\`${key}\` may hold only letters, digits and ~ / . : @ _ -`);
  }
  return { name: name ?? url.host, url };
}

/** People try a password or the token in the URL, and a refusal ends up in CI's log. */
function withoutSecrets(text: string): string {
  return text
    .replace(/(wss?:\/\/).*@/, "$1***@")
    .replace(/(\/\/[^/:@]*:).*@/, "$1***@")
    .replace(/([?&]\w*(?:token|password)=)[^&']*/gi, "$1***");
}
