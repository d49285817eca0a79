const LOOPBACK_NAME = /^(localhost|.+\.localhost|127(\.\d{1,3}){3}|\[::1\])$/;

/**
 * @param allowed "*", or origins with commas between them. Without it, all but pages from other machines get in.
 */
export function isAllowed(origin: string | undefined, allowed: string | undefined): boolean {
  if (origin === undefined) return false;
  if (allowed === undefined) return !isForeignPage(origin);
  return allowed === "*" || allowed.split(",").some((candidate) => candidate.trim() === origin);
}

/** A browser sends a URL, or "null" for a sandboxed frame on any site. Other programs send what they like. */
function isForeignPage(origin: string): boolean {
  return origin === "null" || (origin.includes("://") && !isLoopback(origin));
}

export function isLoopback(url: string): boolean {
  return URL.canParse(url) && LOOPBACK_NAME.test(new URL(url).hostname);
}
