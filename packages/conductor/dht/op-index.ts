import {
  entryHashOf,
  hashKind,
  retypeHash,
  type ActionHash,
  type ChainOp,
  type ChainOpType,
  type Entry,
  type EntryHash,
  type LinkableHash,
  type SignedAction,
} from "../../protocol/index.js";

const NONE: readonly ChainOp[] = [];

/** Ops by type and basis, so that a read costs only as much as it finds. */
export class OpsByBasis {
  private readonly byType: { [Type in ChainOpType]?: Map<LinkableHash, ChainOp[]> } = {};

  add(op: ChainOp): void {
    const byBasis = (this.byType[op.type] ??= new Map());
    const basis = asBasis(op.basis);
    const ops = byBasis.get(basis);
    if (ops) ops.push(op);
    else byBasis.set(basis, [op]);
  }

  at(type: ChainOpType, basis: LinkableHash): readonly ChainOp[] {
    return this.byType[type]?.get(asBasis(basis)) ?? NONE;
  }
}

/** Actions and entries by their hashes. */
export class Content {
  readonly actions = new Map<ActionHash, SignedAction>();
  readonly entries = new Map<EntryHash, Entry>();

  add(signed: SignedAction, entry: Entry | null): void {
    this.actions.set(signed.hash, signed);
    const entryHash = entry && entryHashOf(signed.action);
    if (entryHash) this.entries.set(entryHash, entry);
  }
}

/** Ops that their holder trusts, with their content. */
export class OpIndex extends OpsByBasis {
  readonly content = new Content();

  override add(op: ChainOp): void {
    super.add(op);
    this.content.add(op.signed, op.entry);
  }
}

/** An agent's key and the hash of its entry are one address. */
export function asBasis(hash: LinkableHash): LinkableHash {
  return hashKind(hash) === "agent" ? retypeHash(hash, "entry") : hash;
}
