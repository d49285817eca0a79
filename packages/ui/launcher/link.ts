// What the script in a page and its host agree on. Both come from the same build, so it needs no version.

/** A websocket, whose protocol is the page's secret. Requests to sign are msgpack; the two words below are text. */
export const LINK_PATH = "/.fermata/launcher";
/** The page sends it back. */
export const PING = "ping";
export const RELOAD = "reload";

export interface LauncherSettings {
  port: number;
  appId: string;
  token: number[];
  secret: string;
}

export interface SigningAnswer {
  id: number;
  signed?: { bytes: Uint8Array; signature: Uint8Array };
  error?: string;
}
