import { Buffer } from "node:buffer";
import {
  entryHashOf,
  type ActionHash,
  type AgentKey,
  type Capability,
  type CapGrant,
  type ChainRecord,
  type EntryHash,
  type Timestamp,
} from "../../protocol/index.js";

export interface GrantInfo {
  grant: CapGrant;
  action: ActionHash;
  createdAt: Timestamp;
  revokedAt: Timestamp | null;
}

/** The capability grants on a chain. */
export class Grants {
  private readonly byAction = new Map<ActionHash, GrantInfo>();
  private readonly live = new Map<EntryHash, CapGrant>();
  // Holochain revokes by entry, so the same grant made again stays revoked.
  private readonly revoked = new Set<EntryHash>();

  note({ signed: { action, hash }, entry }: ChainRecord): void {
    if (action.type === "Update") this.revoke(action.originalEntry);
    if (action.type === "Delete") {
      this.revoke(action.deletesEntry);
      const deleted = this.byAction.get(action.deletesAction);
      if (deleted) deleted.revokedAt = action.timestamp;
    }
    const entryHash = entryHashOf(action);
    if (entry?.kind !== "CapGrant" || entryHash === null) return;
    this.byAction.set(hash, { grant: entry.grant, action: hash, createdAt: action.timestamp, revokedAt: null });
    if (!this.revoked.has(entryHash)) this.live.set(entryHash, entry.grant);
  }

  all(): GrantInfo[] {
    return [...this.byAction.values()];
  }

  /** A caller who shows a secret is judged only by the grants that have that secret. */
  find(caller: AgentKey, secret: Uint8Array | null, allows: (capability: Capability) => boolean): CapGrant | undefined {
    for (const grant of this.live.values()) {
      const { access } = grant;
      const isAdmitted =
        access.kind === "unrestricted"
          ? secret === null
          : secret !== null &&
            Buffer.compare(secret, access.secret) === 0 &&
            (access.kind === "transferable" || access.assignees.includes(caller));
      if (isAdmitted && allows(grant.capability)) return grant;
    }
    return undefined;
  }

  private revoke(entry: EntryHash): void {
    if (this.live.delete(entry)) this.revoked.add(entry);
  }
}

export function allowsCall(capability: Capability, zome: string, fn: string): boolean {
  if (capability.kind !== "zomeCall") return false;
  return capability.functions === "all" || capability.functions.some(([z, f]) => z === zome && f === fn);
}
