import {
  asAddress,
  entryHashOf,
  type ActionHash,
  type ActionOf,
  type ChainOp,
  type ChainOpType,
  type Entry,
  type EntryHash,
  type LinkableHash,
  type LinkQuery,
  type SignedAction,
} from "../../protocol/index.js";
import { append } from "../base/append.js";

const NONE: readonly ChainOp[] = [];

/** Ops by type and basis, so that a read costs only as much as it finds. */
export class OpsByBasis {
  private readonly byType: { [Type in ChainOpType]?: Map<LinkableHash, ChainOp[]> } = {};
  // Grouped by type, because one base often has few links of one type and very many of another.
  private links: Map<LinkableHash, LinkGroup[]> | undefined;
  private activity: Set<ActionHash> | undefined;

  add(op: ChainOp): void {
    const basis = asAddress(op.basis);
    const { action, hash } = op.signed;
    if (op.type === "RegisterAddLink" && action.type === "CreateLink") return this.addLink(basis, op, action);
    if (op.type === "RegisterAgentActivity") (this.activity ??= new Set()).add(hash);
    append((this.byType[op.type] ??= new Map()), basis, op);
  }

  /** `types` narrows down links, and nothing else. */
  at(type: ChainOpType, basis: LinkableHash, types?: LinkQuery["types"]): readonly ChainOp[] {
    if (type !== "RegisterAddLink") return this.byType[type]?.get(asAddress(basis)) ?? NONE;
    const groups = (this.links?.get(asAddress(basis)) ?? []).filter(
      ({ zomeIndex, linkType }) =>
        types?.some((wanted) => wanted.zomeIndex === zomeIndex && (wanted.linkTypes?.includes(linkType) ?? true)) ??
        true,
    );
    return groups.length === 1 ? groups[0].ops : groups.flatMap(({ ops }) => ops);
  }

  hasActivity(action: ActionHash): boolean {
    return this.activity?.has(action) ?? false;
  }

  private addLink(basis: LinkableHash, op: ChainOp, { zomeIndex, linkType }: ActionOf<"CreateLink">): void {
    const group = this.links?.get(basis)?.find((one) => one.zomeIndex === zomeIndex && one.linkType === linkType);
    if (group) group.ops.push(op);
    else append((this.links ??= new Map()), basis, { zomeIndex, linkType, ops: [op] });
  }
}

interface LinkGroup {
  zomeIndex: number;
  linkType: number;
  ops: ChainOp[];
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
