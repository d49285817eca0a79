import type { IncomingHttpHeaders } from "node:http";
import { ownCookies } from "../launcher/cookie-names.js";

/** The headers that a dev server gets: with this agent's cookies alone, under the names that the server knows. */
export function withOwnCookies({ cookie = "", ...others }: IncomingHttpHeaders, prefix: string): IncomingHttpHeaders {
  const own = ownCookies(cookie, prefix);
  return own ? { ...others, cookie: own } : others;
}

export function withPrefixedCookies(headers: IncomingHttpHeaders, prefix: string): IncomingHttpHeaders {
  const cookies = headers["set-cookie"];
  return cookies ? { ...headers, "set-cookie": cookies.map((cookie) => prefix + cookie) } : headers;
}
