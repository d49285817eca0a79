import {
  entryTypeOf,
  isPrivate,
  placesOf,
  type Action,
  type ActionHash,
  type AgentKey,
  type CellId,
  type ChainOp,
  type ChainOpType,
  type DnaDef,
  type DnaHash,
  type SignedAction,
  type Verdict,
} from "../../protocol/index.js";
import { isPromise, type BlockCounts, type Eventual } from "../../ribosome/index.js";
import type { Coverage, Deed } from "../base/coverage.js";
import type { Library } from "../base/environment.js";
import type { LoadedZome, Zomes } from "../base/zomes.js";

/** A cell, and the actions that it holds. A delete's type is that of the action which it deletes. */
export interface Witness {
  cell: CellId;
  zomes: Zomes;
  action(hash: ActionHash): SignedAction | undefined;
}

interface Role {
  name: string;
  dna: DnaDef;
  dnaHash: DnaHash;
  clones: { dnaHash: DnaHash }[];
}

const CHANGES: { [Type in Action["type"]]?: Deed["change"] } = {
  Create: "create",
  Update: "update",
  Delete: "delete",
  CreateLink: "create",
  DeleteLink: "delete",
};

/** Tells `Coverage` what one conductor does, by the names of roles, zomes and types. */
export class CoverageReporter {
  /** By cell. Roles with one DNA and one network seed are one cell, and nothing tells their calls apart. */
  private readonly roles = new Map<string, string[]>();
  /** The ops that have passed, of each action that has more to come. */
  private readonly passed = new Map<ActionHash, Set<ChainOpType>>();
  private readonly refused = new Set<ActionHash>();

  constructor(
    private readonly coverage: Coverage,
    private readonly load: Library["load"],
  ) {}

  installed(agent: AgentKey, roles: Role[]): void {
    const dnasOf = (role: Role): DnaHash[] => [role, ...role.clones].map(({ dnaHash }) => dnaHash);
    for (const dna of roles.flatMap(dnasOf))
      this.roles.set(
        keyOf({ dna, agent }),
        roles.filter((role) => dnasOf(role).includes(dna)).map(({ name }) => name),
      );
    for (const { name, dna } of roles) this.meet(name, dna);
  }

  updated(cell: CellId, dna: DnaDef): void {
    for (const role of this.roles.get(keyOf(cell)) ?? []) this.meet(role, dna);
  }

  called(cell: CellId, zome: LoadedZome, fn: string): void {
    this.report(cell, zome, { subject: "function", name: fn });
  }

  ran({ hash }: LoadedZome, counts: BlockCounts): void {
    this.coverage.ran(hash, counts);
  }

  wrote(witness: Witness, action: Action): void {
    this.reportAction(witness, action, "written");
  }

  /** Most validators pass every op of a bad action but one, so an action is accepted only once all of them have passed. */
  judged(witness: Witness, op: ChainOp, verdict: Eventual<Verdict>): void {
    // Beside the caller's own chain of promises, which must not grow by a turn.
    if (isPromise(verdict)) return void verdict.then((settled) => this.judged(witness, op, settled)).catch(() => {});
    const { hash, action } = op.signed;
    if (verdict.kind === "unresolved" || !CHANGES[action.type] || this.refused.has(hash)) return;
    const passed = (this.passed.get(hash) ?? new Set()).add(op.type);
    const isEntryHidden = action.author !== witness.cell.agent && isPrivate(entryTypeOf(action));
    if (verdict.kind === "valid" && passed.size < placesOf(op.signed).length - Number(isEntryHidden))
      return void this.passed.set(hash, passed);
    this.passed.delete(hash);
    if (verdict.kind === "invalid") this.refused.add(hash);
    this.reportAction(witness, action, verdict.kind === "valid" ? "accepted" : "refused");
  }

  private meet(role: string, dna: DnaDef): void {
    for (const zome of [...dna.integrity, ...dna.coordinators]) {
      const half = dna.integrity.includes(zome) ? "integrity" : "coordinator";
      this.coverage.met(role, half, zome, () => this.load(zome.code, dna.line));
    }
  }

  private reportAction({ cell, zomes, action: find }: Witness, action: Action, outcome: Deed["outcome"]): void {
    const deleted = action.type === "Delete" ? action.deletesAction : action.type === "DeleteLink" && action.createLink;
    const typed = deleted ? find(deleted)?.action : action;
    const change = CHANGES[action.type];
    if (typed?.type === "CreateLink")
      return this.report(cell, zomes.integrity[typed.zomeIndex], {
        subject: "link",
        name: String(typed.linkType),
        change,
        outcome,
      });
    const type = typed && entryTypeOf(typed);
    const def = type && zomes.entryDef(type);
    if (type?.kind === "App" && def)
      this.report(cell, zomes.integrity[type.zomeIndex], { subject: "entry", name: def.name, change, outcome });
  }

  /** A forged action may name a zome that is not there. */
  private report(cell: CellId, zome: LoadedZome | undefined, what: Omit<Deed, "role" | "zome" | "hash">): void {
    if (!zome) return;
    for (const role of this.roles.get(keyOf(cell)) ?? [])
      this.coverage.did({ role, zome: zome.name, hash: zome.hash, ...what });
  }
}

function keyOf({ dna, agent }: CellId): string {
  return dna + agent;
}
