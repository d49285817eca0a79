import type { CellId, ChainRecord } from "../../protocol/index.js";
import type { Eventual, Host } from "../../ribosome/index.js";
import { messageOf } from "../base/errors.js";
import type { Zomes } from "../base/zomes.js";
import { authoredOps } from "../chain/authored-ops.js";
import { SourceChain } from "../chain/source-chain.js";
import { Workspace } from "../chain/workspace.js";
import { Cascade } from "../dht/cascade.js";
import { createHost } from "../host/host.js";
import type { CellInvocation, HostApps, Occasion } from "../host/invocation.js";
import { Luck } from "../host/luck.js";
import { Pace } from "../host/pace.js";
import { validateWrites } from "../validation/self-validation.js";
import type { Runtime } from "../work/runtime.js";
import type { Space } from "./space.js";

const NO_PAYLOAD = Uint8Array.of(0xc0);

type Run = Pick<CellInvocation, "kind" | "zome" | "fn" | "workspace"> &
  Partial<Pick<CellInvocation, "provenance" | "grant" | "earlierHead">>;

/** An agent with its chain in one space: what a cell's calls, callbacks and commits work on. */
export class Author {
  readonly runtime: Runtime;
  readonly chain: SourceChain;
  isRunning = false;
  skipsValidation = false;

  constructor(
    readonly id: CellId,
    public zomes: Zomes,
    readonly space: Space,
    private readonly apps: HostApps,
    private readonly initProperties: Uint8Array | null,
  ) {
    this.runtime = space.runtime;
    this.chain = new SourceChain(id.agent, space.codec);
  }

  newWorkspace(isForInit: boolean = false): Workspace {
    return new Workspace(this.chain, (agent) => this.runtime.keystore.seedOf(agent), isForInit);
  }

  /** Runs a zome's function or callback and then `conclude`, between the events of its start and its end. */
  async invoke<Result>(
    { kind, zome, fn, workspace, provenance = this.id.agent, grant = null, earlierHead }: Run,
    { origin, parent, message, payload = NO_PAYLOAD }: Occasion & { payload?: Uint8Array },
    run: (host: Host, call: string) => Eventual<Result>,
    conclude?: (call: string) => Promise<void>,
  ): Promise<Result> {
    const { id: cell, runtime, zomes, space, apps, initProperties } = this;
    const { env, messenger, receipts } = space;
    const [call, cascade] = [runtime.nextId("c"), new Cascade(space, workspace)];
    const pace = new Pace(env);
    const luck = new Luck(env, call, pace);
    const host = createHost({
      kind,
      id: call,
      zome,
      fn,
      provenance,
      grant,
      workspace,
      cascade,
      pace,
      luck,
      earlierHead,
      cell,
      agent: cell.agent,
      initProperties,
      zomes,
      runtime,
      messenger,
      receipts,
      apps,
    });
    runtime.coverage?.called(cell, zome, fn);
    env.record?.({
      type: "call-started",
      call,
      cell,
      origin,
      zome: zome.name,
      fn,
      payload,
      provenance,
      parent,
      message,
    });
    try {
      let result: Result;
      try {
        result = await run(host, call);
      } finally {
        // A zome that slept last of all has not slept yet.
        await pace.catchUp();
      }
      await conclude?.(call);
      env.record?.({ type: "call-ended", call, result: result instanceof Uint8Array ? result : undefined });
      return result;
    } catch (error) {
      env.record?.({ type: "call-ended", call, error: messageOf(error) });
      throw error;
    }
  }

  validate(workspace: Workspace): Eventual<void> {
    return this.skipsValidation ? undefined : validateWrites(this.space, workspace);
  }

  /** Saves, and only then shows, so that nobody sees what a kill could take back. */
  append(records: ChainRecord[]): void {
    this.runtime.save({ type: "cell-commit", cell: this.id, records });
    this.chain.append(records);
    if (this.runtime.coverage) {
      const { view } = new Cascade(this.space, this.newWorkspace());
      const witness = { cell: this.id, zomes: this.zomes, action: view.action.bind(view) };
      for (const { signed } of records) this.runtime.coverage.wrote(witness, signed.action);
    }
    this.space.publisher.publish(records.flatMap((record) => authoredOps(this.chain.codec, record).published));
  }
}
