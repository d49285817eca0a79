import { Buffer } from "node:buffer";
import type { Timestamp } from "../../protocol/index.js";
import type { Environment } from "../base/environment.js";

const TOKEN_BYTES = 64;

interface Issued {
  appId: string;
  expiresAt: Timestamp | null;
  isSingleUse: boolean;
}

/** What lets a connection act for an app. As in Holochain, a restart forgets them. */
export class Tokens {
  private readonly issued = new Map<string, Issued>();

  constructor(private readonly env: Pick<Environment, "clock" | "randomBytes">) {}

  /** With `expirySeconds` 0 it never expires. */
  issue(
    appId: string,
    expirySeconds: number,
    isSingleUse: boolean,
  ): { token: Uint8Array; expiresAt: Timestamp | null } {
    for (const [key, issued] of this.issued) if (this.hasExpired(issued)) this.issued.delete(key);
    const token = this.env.randomBytes(TOKEN_BYTES);
    const end = Math.min(this.env.clock.nowUs() + expirySeconds * 1e6, Number.MAX_SAFE_INTEGER);
    const expiresAt = expirySeconds === 0 ? null : end;
    this.issued.set(keyOf(token), { appId, expiresAt, isSingleUse });
    return { token, expiresAt };
  }

  revoke(token: Uint8Array): void {
    this.issued.delete(keyOf(token));
  }

  /** Returns the token's app. A single-use token is spent even on an interface that is bound to another app. */
  redeem(token: Uint8Array, boundAppId: string | null): string {
    const issued = this.issued.get(keyOf(token));
    if (!issued) throw new Error("its token is unknown, revoked, used already, or from before a restart");
    if (issued.isSingleUse) this.revoke(token);
    if (this.hasExpired(issued)) throw new Error("its token has expired");
    if (boundAppId !== null && boundAppId !== issued.appId) throw new Error("its token is for another app");
    return issued.appId;
  }

  private hasExpired({ expiresAt }: Issued): boolean {
    return expiresAt !== null && expiresAt <= this.env.clock.nowUs();
  }
}

function keyOf(token: Uint8Array): string {
  return Buffer.from(token).toString("latin1");
}
