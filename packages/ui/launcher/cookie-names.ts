// A browser keeps storage apart by port, but shares cookies among all ports of a host. So each agent's cookies are
// stored under a prefix, which neither its page nor a dev server sees.

export function cookiePrefixOf(port: number): string {
  return `fermata-${port}.`;
}

/** Takes and gives the form of a Cookie header: "a=1; b=2". */
export function ownCookies(all: string, prefix: string): string {
  return all
    .split("; ")
    .flatMap((cookie) => (cookie.startsWith(prefix) ? [cookie.slice(prefix.length)] : []))
    .join("; ");
}
