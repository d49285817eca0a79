import { ConductorError } from "../base/errors.js";
import { debugDependencies } from "../wording/rust-debug.js";
import type { Author } from "./author.js";
import type { Commits } from "./commit.js";

const WAIT_SECONDS = 30;

/** Runs a cell's `init` callbacks once. If they fail, the next call tries again. */
export class Initializer {
  private running: Promise<void> | null = null;

  constructor(
    private readonly cell: Author,
    private readonly commits: Commits,
  ) {}

  async ensure(): Promise<void> {
    while (this.running) await this.outlast(this.running);
    if (this.cell.chain.isInitialized) return;
    this.running = this.run().finally(() => (this.running = null));
    await this.running;
  }

  /** The limit also ends the deadlock of an `init` that calls a cell which calls back. */
  private outlast(running: Promise<void>): Promise<void> {
    return new Promise((resolve, reject) => {
      const text = `Another zome function has triggered the \`init()\` callback, which has been blocking this zome call for longer than ${WAIT_SECONDS} seconds. Giving up.`;
      const cancel = this.cell.runtime.env.clock.setTimer(WAIT_SECONDS * 1000, "timeout", () =>
        reject(new ConductorError(text)),
      );
      void running
        .catch(() => {})
        .then(cancel)
        .then(resolve);
    });
  }

  private async run(): Promise<void> {
    const { cell } = this;
    const workspace = cell.newWorkspace(true);
    let failure: string | undefined;
    let unresolved: string | undefined;
    let lastCall: string | undefined;
    for (const zome of cell.zomes.all.filter(({ code }) => code.functions.includes("init"))) {
      const verdict = await cell.invoke(
        { kind: "init", zome, fn: "init", workspace },
        { origin: "init" },
        (host, call) => {
          lastCall = call;
          return zome.code.init(host);
        },
      );
      const name = `ZomeName(${JSON.stringify(zome.name)})`;
      // Holochain has started the later zomes by then, so they run all the same.
      if (verdict.kind === "invalid") failure ??= `Fail(${name}, ${JSON.stringify(verdict.reason)})`;
      if (verdict.kind === "unresolved")
        unresolved = `UnresolvedDependencies(${name}, ${debugDependencies(verdict.dependencies, cell.space.behaviour)})`;
    }
    failure ??= unresolved;
    if (failure)
      throw new ConductorError(`The cell tried to run the initialize zomes callback but failed because ${failure}`);
    workspace.write({ type: "InitZomesComplete" }, null, "strict", cell.runtime.env.clock.nowUs());
    await cell.validate(workspace);
    await this.commits.inTurn(workspace, cell.zomes.coordinators, lastCall);
  }
}
