import type { ActionHash, LinkDetails, LinkQuery, SignedAction, SignedLink } from "../../protocol/index.js";
import { append } from "../base/append.js";
import { type Arrange, AS_IT_IS, oldestFirst } from "./list-order.js";
import type { LocalView } from "./local-view.js";
import { arranged } from "./read-records.js";

export function liveLinks(view: LocalView, query: LinkQuery): SignedLink[] {
  const deletes = deletesByLink(view, query);
  return linksOfType(view, query).filter(
    (link) =>
      !deletes.has(link.hash) &&
      (isInScope(link, query) || (!view.behaviour.filtersUncommittedLinks && view.isBeingWritten(link.hash))),
  );
}

/** Holochain applies only the type and tag filters here. 0.6 sorts them by time, and 0.7 does not. */
export function linkDetails(view: LocalView, query: LinkQuery, arrange: Arrange): LinkDetails[] {
  const deletes = deletesByLink(view, query);
  const order = view.behaviour.listOrder === "stored order" ? arrange : AS_IT_IS;
  return arranged(view, linksOfType(view, query), order).map((create) => ({
    create,
    deletes: arranged(view, deletes.get(create.hash) ?? [], order),
  }));
}

function linksOfType(view: LocalView, { base, types, tagPrefix }: LinkQuery): SignedLink[] {
  const matchesStored = types.length === 0 && view.behaviour.ignoresEmptyLinkFilter;
  const links = (
    matchesStored
      ? view.validActions("RegisterAddLink", base).filter(({ hash }) => !view.isBeingWritten(hash))
      : view.validActions("RegisterAddLink", base, types)
  ) as SignedLink[];
  return oldestFirst(
    links.filter(({ action }) => tagPrefix?.every((byte, index) => action.tag[index] === byte) ?? true),
  );
}

function isInScope({ action }: SignedLink, { after, before, author }: LinkQuery): boolean {
  return (
    (after === null || action.timestamp >= after) &&
    (before === null || action.timestamp <= before) &&
    (author === null || action.author === author)
  );
}

function deletesByLink(view: LocalView, { base }: LinkQuery): Map<ActionHash, SignedAction[]> {
  const deletes = new Map<ActionHash, SignedAction[]>();
  for (const signed of view.validActions("RegisterRemoveLink", base)) {
    if (signed.action.type === "DeleteLink") append(deletes, signed.action.createLink, signed);
  }
  return deletes;
}
