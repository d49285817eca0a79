import type { DhtQuery } from "../../network/index.js";
import {
  asAddress,
  hashKind,
  type ActionHash,
  type AgentActivity,
  type AgentKey,
  type ChainFilter,
  type ChainRecord,
  type Details,
  type DhtHash,
  type Entry,
  type EntryHash,
  type GetOptions,
  type HostInput,
  type LinkableHash,
  type LinkDetails,
  type LinkQuery,
  type SignedAction,
  type SignedLink,
} from "../../protocol/index.js";
import { after, type Eventual } from "../../ribosome/index.js";
import type { Workspace } from "../chain/workspace.js";
import { answerQuery, queryFor } from "./authority.js";
import type { Asking, Fetcher } from "./fetcher.js";
import { type Arrange, AS_IT_IS } from "./list-order.js";
import { LocalView } from "./local-view.js";
import type { Member } from "./member.js";
import { agentActivity, chainStretch } from "./read-activity.js";
import { linkDetails, liveLinks } from "./read-links.js";
import { entryDetails, heldRecord, type HeldRecord, liveEntry, liveRecord, recordDetails } from "./read-records.js";
import { Shard } from "./shard.js";

export const LOCAL: GetOptions = { strategy: "local" };
/** Every `must_get_*` asks one authority, where other reads ask three. */
const MUST_GET: Reading = { strategy: "network", authorities: 1 };
const MUST_GET_ACTIVITY: Reading = { ...MUST_GET, name: "must_get_agent_activity" };

type Reading = GetOptions & Asking;

export type DhtReader = Member & { fetcher: Fetcher };

/** Reads from what is at hand, and decides as Holochain does when to ask the network first. */
export class Cascade {
  readonly view: LocalView;
  /** How often it has asked the network. */
  fetches = 0;

  /** Without a workspace it serves the validation of others' ops, which never waits for the network. */
  constructor(
    private readonly space: DhtReader,
    private readonly workspace: Workspace | null,
  ) {
    this.view = new LocalView(space.shard, workspace, space.behaviour);
  }

  get(hash: DhtHash, options: GetOptions, arrange: Arrange = AS_IT_IS): Eventual<ChainRecord | null> {
    const read = (): ChainRecord | null =>
      isAction(hash) ? liveRecord(this.view, hash) : liveEntry(this.view, asAddress(hash) as EntryHash, arrange);
    return read() ?? after(this.refresh(queryFor(hash), options), read);
  }

  details(hash: DhtHash, options: GetOptions, arrange: Arrange = AS_IT_IS): Eventual<Details | null> {
    return after(this.refresh(queryFor(hash), options), () =>
      isAction(hash)
        ? recordDetails(this.view, hash, arrange)
        : entryDetails(this.view, asAddress(hash) as EntryHash, arrange),
    );
  }

  /** A node that is no authority asks even for what it has cached, as Holochain does. */
  judgedRecord(hash: ActionHash): Eventual<HeldRecord | null> {
    return after(this.refresh(queryFor(hash), MUST_GET), () => heldRecord(this.view, hash));
  }

  links(query: LinkQuery, options: GetOptions): Eventual<SignedLink[]> {
    return after(this.refresh(linksAt(query), { strategy: options.strategy }), () => liveLinks(this.view, query));
  }

  /** An authority's answer is not cached, so a count can go down when another authority answers the next one. */
  countedLinks(query: LinkQuery): Eventual<SignedLink[]> {
    const { space, view } = this;
    if (space.isAuthority(query.base)) return liveLinks(view, query);
    this.fetches++;
    return after(space.fetcher.ask(linksAt(query), { name: "count_links" }), ({ ops, rejected }) => {
      const theirs = new Shard(space.behaviour.readsByAction);
      for (const op of ops) if (op.type !== "Warrant") theirs.cache(op, rejected.includes(op.hash));
      const links = [...liveLinks(new LocalView(theirs, null, space.behaviour), query), ...liveLinks(view, query)];
      return [...new Map(links.map((link) => [link.hash, link])).values()];
    });
  }

  linkDetails(query: LinkQuery, options: GetOptions, arrange: Arrange): Eventual<LinkDetails[]> {
    return after(this.refresh(linksAt(query), { strategy: options.strategy }), () =>
      linkDetails(this.view, query, arrange),
    );
  }

  /** Content, valid or not. For this even an authority asks its peers. */
  action(hash: ActionHash): Eventual<SignedAction | undefined> {
    return this.view.action(hash) ?? after(this.fetch(queryFor(hash), MUST_GET), () => this.view.action(hash));
  }

  entry(hash: EntryHash): Eventual<Entry | undefined> {
    return this.view.entry(hash) ?? after(this.fetch(queryFor(hash), MUST_GET), () => this.view.entry(hash));
  }

  stretch(author: AgentKey, filter: ChainFilter): Eventual<SignedAction[] | null> {
    const read = (): SignedAction[] | null => chainStretch(this.view, author, filter);
    return read() ?? after(this.refresh({ about: "activity", basis: author }, MUST_GET_ACTIVITY), read);
  }

  /** With the network strategy the answer is another node's, also when this one is an authority. */
  activity(input: HostInput<"get_agent_activity">): Eventual<AgentActivity> {
    const { space, view } = this;
    const query: DhtQuery = { about: "activity", basis: input.agent };
    const { readsOwnActivity } = space.behaviour;
    if (input.options.strategy === "local" && (readsOwnActivity || space.isAuthority(input.agent))) {
      const ops = readsOwnActivity
        ? [...view.ops("RegisterAgentActivity", input.agent), ...space.shard.warrantsAgainst(input.agent)]
        : answerQuery(space.shard, query).ops;
      return agentActivity(
        { ops, isRejected: (op) => space.shard.isRejected(op), isFromNetwork: false },
        input,
        space.behaviour,
      );
    }
    this.fetches++;
    return after(space.fetcher.ask(query, input.options), ({ ops, rejected }) =>
      agentActivity({ ops, isRejected: (op) => rejected.includes(op), isFromNetwork: true }, input, space.behaviour),
    );
  }

  private refresh(query: DhtQuery, options: Reading): Eventual<void> {
    if (options.strategy === "local" || this.space.isAuthority(query.basis)) return;
    const isOwnWrite = query.about !== "links" && this.view.isBeingWritten(query.basis);
    return isOwnWrite ? undefined : this.fetch(query, options);
  }

  private fetch(query: DhtQuery, options: Asking): Eventual<void> {
    if (!this.workspace) return;
    this.fetches++;
    return this.space.fetcher.fetch(query, options);
  }
}

function linksAt({ base, types }: LinkQuery): DhtQuery {
  return { about: "links", basis: base, types };
}

function isAction(hash: LinkableHash): hash is ActionHash {
  return hashKind(hash) === "action";
}
