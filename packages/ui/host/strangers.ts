import type { IncomingMessage } from "node:http";

const LOOPBACK_NAMES = ["localhost", "127.0.0.1", "[::1]"];

/** Why a request is refused by a server that is only for its own pages, or null. A link from elsewhere may open one. */
export function refusalOfStranger({ headers, socket }: IncomingMessage): string | null {
  const { host = "", origin, "sec-fetch-site": site, "sec-fetch-mode": mode } = headers;
  const ownHosts = LOOPBACK_NAMES.map((name) => new URL(`http://${name}:${socket.localPort}`).host);
  // A site can point its own name at loopback, and would then count as the same origin.
  if (!ownHosts.includes(host.toLowerCase())) return `The host ${host} is refused. Open http://${ownHosts[0]}.`;
  if (origin !== undefined && !ownHosts.some((own) => origin === `http://${own}`)) {
    return `Pages from ${origin} are refused. Only those of http://${ownHosts[0]} are served.`;
  }
  // A browser names no origin when it loads a script or an image.
  const isFromElsewhere = site === "same-site" || site === "cross-site";
  return isFromElsewhere && mode !== "navigate" ? `Only pages of http://${ownHosts[0]} may load its files.` : null;
}
