import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { serialize } from "node:v8";
import { realTimeUs } from "../trace/index.js";
import { causesOf, type Cause } from "./conclusion/causes.js";
import { COUNT } from "./model/lore-keys.js";
import { Lore } from "./model/lore.js";
import type { AuditFinding, AuditProgress } from "./model/report.js";
import type { Subject } from "./model/subject.js";
import type { Suspicion } from "./model/suspicion.js";
import type { RunResult } from "./play/run.js";
import { fileNameOf } from "./proof/prove.js";
import { testFile } from "./proof/test-file.js";
import { MOST_WORKERS, type Settings } from "./settings.js";
import type { Pool } from "./workers/pool.js";

/** Of a time limit, this share is for playing, and the rest for proving. */
const PLAYING_SHARE = 0.75;
const RUNS = { least: 80, ofFunction: 0.4, most: 140 };

/** Plays an app in many runs, and then proves what they suspect. */
export class Campaign {
  readonly lore = new Lore();
  runs = 0;
  /** Suspicions whose tests did not fail. */
  readonly unproved: string[] = [];
  readonly #suspicions: Suspicion[] = [];

  constructor(
    private readonly subject: Subject,
    private readonly settings: Settings,
    private readonly pool: Pool,
    private readonly startUs: number,
  ) {}

  /**
   * Each run knows what was learned up to a few runs before it, and no more. How far back that is depends on its number
   * alone, so the result does not depend on how many workers there are or which is quicker.
   */
  async play(): Promise<void> {
    const { subject, settings, lore } = this;
    const { seed, timeMs } = settings;
    const usual =
      Math.min(RUNS.least + Math.round(RUNS.ofFunction * subject.functions.length), RUNS.most) + subject.lessons.length;
    const total = settings.runs ?? (timeMs === undefined ? usual : Infinity);
    const hasTime = (): boolean => realTimeUs() < this.#timeAt(PLAYING_SHARE);
    const pending: Promise<RunResult | undefined>[] = [];
    const mergeNext = async (): Promise<void> => {
      const result = await pending.shift();
      if (!result) return;
      lore.merge(result.additions);
      this.#suspicions.push(...result.suspicions);
      this.runs++;
      this.#tell("playing", this.runs, total, new Set(this.#suspicions.map(({ id }) => id)).size);
    };
    this.#tell("playing", 0, total, 0);
    for (let number = 0; number < total && (number === 0 || hasTime()); number++) {
      while (pending.length >= Math.min(2 + Math.floor(number / 12), MOST_WORKERS)) await mergeNext();
      const run = this.pool.do(
        { type: "play", seed, number, lore: serialize(lore.data) },
        () => number === 0 || hasTime(),
      );
      // Its failure is reported when its turn to be merged comes.
      run.catch(() => {});
      pending.push(run);
    }
    while (pending.length > 0) await mergeNext();
  }

  async prove(): Promise<AuditFinding[]> {
    const causes = causesOf(this.#suspicions, this.subject, this.lore);
    const findings: AuditFinding[] = [];
    let done = 0;
    this.#tell("proving", done, causes.length, 0);
    const proving = causes.map(async (cause) => {
      const finding = await this.#findingOf(cause);
      if (finding) findings.push(finding);
      else this.unproved.push(cause.candidates[0].id);
      this.#tell("proving", ++done, causes.length, findings.length);
    });
    await Promise.all(proving);
    return findings;
  }

  async #findingOf({ candidates, functions }: Cause): Promise<AuditFinding | undefined> {
    const folder = this.settings.output;
    const proof = await this.pool.do({ type: "prove", candidates, folder, deadlineUs: this.#timeAt(1) }, () => true);
    if (!proof) return undefined;
    const { id, kind, role, zome, entryType, reading } = candidates[proof.index];
    const finding: AuditFinding = {
      id,
      kind,
      severity: reading.severity,
      title: proof.title,
      advice: `${reading.advice}.`,
      role,
      zome,
      functions,
      entryType,
      steps: proof.sentences,
      test: join(folder, "tests", `${fileNameOf(id)}.test.mjs`),
      trace: proof.trace,
    };
    writeFileSync(finding.test, testFile(this.subject, finding, proof));
    return finding;
  }

  #timeAt(share: number): number {
    return this.startUs + (this.settings.timeMs ?? Infinity) * 1000 * share;
  }

  #tell(phase: AuditProgress["phase"], done: number, total: number, found: number): void {
    const { functions } = this.subject;
    const succeeded = functions.filter((fn) => this.lore.count(COUNT.succeeded(fn)) > 0).length;
    this.settings.onProgress?.({
      phase,
      done,
      total: total === Infinity ? null : total,
      succeeded,
      functions: functions.length,
      found,
    });
  }
}
