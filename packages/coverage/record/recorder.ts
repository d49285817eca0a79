import { randomBytes } from "node:crypto";
import { accessSync, appendFileSync, constants, existsSync, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { messageOf } from "../../conductor/index.js";
import type { WasmHash } from "../../protocol/index.js";
import { realTimeUs } from "../../trace/index.js";
import { Collector } from "./collector.js";
import { linesFileOf, serialised } from "./format.js";
import { Tally } from "./tally.js";

/**
 * "at once" is for a process that may be killed: a count is in the file before any answer that follows from it leaves.
 * "now and then" is for the test's own process, which also saves when a scenario ends and when it exits.
 */
export type Saving = "at once" | "now and then";

const SAVE_INTERVAL_US = 200_000;
/** Once this much has been appended, the file is replaced by one line with its sums. */
const MAX_APPENDED_BYTES = 2 ** 20;

const recorders = new Map<string, Recorder>();

/** Gives its absolute path, so that a test which changes its working folder still writes there. */
export function prepareFolder(given: string): string {
  const folder = resolve(given);
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw unwritable(folder, error);
  }
  return folder;
}

/** Each process has a file of its own, so that none has to wait for another. */
export function recorderFor(folder: string, saving: Saving): Recorder {
  if (recorders.size === 0) process.once("exit", () => recorders.forEach((recorder) => recorder.tryToSave()));
  const known = recorders.get(folder);
  // A runner that watches files keeps its processes while the folder is emptied between runs.
  const recorder = known && !known.hasLostFile ? known : new Recorder(folder, saving);
  recorders.set(folder, recorder);
  return recorder;
}

/** Its tally holds only what has not been saved. */
export class Recorder extends Collector {
  private readonly file: string;
  private readonly saved = new Tally();
  private hasFile = false;
  private appendedBytes = 0;
  private savedAtUs = realTimeUs();
  private isSaveQueued = false;

  constructor(
    private readonly folder: string,
    private readonly saving: Saving,
  ) {
    super();
    // Processes on different machines can have one id, and their files may be gathered in one folder.
    this.file = join(folder, `counts-${process.pid}-${randomBytes(6).toString("hex")}.jsonl`);
  }

  get hasLostFile(): boolean {
    return this.hasFile && !existsSync(this.file);
  }

  save(): void {
    this.isSaveQueued = false;
    this.savedAtUs = realTimeUs();
    const batch = this.tally.batch((hash) => this.lineMaps.get(hash)?.blockCount ?? this.limitWithoutMap(hash));
    if (batch.zomes.length + batch.deeds.length + batch.blocks.length === 0) return;
    try {
      for (const { hash } of batch.zomes) this.saveLineMap(hash);
      const line = serialised(batch);
      appendFileSync(this.file, line);
      this.hasFile = true;
      this.saved.add(batch);
      this.tally.clear();
      if ((this.appendedBytes += line.length) < MAX_APPENDED_BYTES) return;
      this.replace(this.file, this.saved.batch());
      this.appendedBytes = 0;
    } catch (error) {
      throw unwritable(this.folder, error);
    }
  }

  /** For where an error would be taken for the zome's or the test's. */
  tryToSave(): void {
    try {
      this.save();
    } catch {
      // The counts are kept, and the scenario's end reports what is wrong.
    }
  }

  protected override changed(): void {
    if (this.saving === "now and then") {
      if (realTimeUs() - this.savedAtUs > SAVE_INTERVAL_US) this.tryToSave();
    } else if (!this.isSaveQueued) {
      this.isSaveQueued = true;
      queueMicrotask(() => this.save());
    }
  }

  /** `genesis_self_check` runs before its zome is met, when it cannot be known yet which blocks matter. */
  private limitWithoutMap(hash: WasmHash): number {
    return [...this.saved.zomes, ...this.tally.zomes].some((zome) => zome.hash === hash) ? 0 : Infinity;
  }

  private saveLineMap(hash: WasmHash): void {
    const [map, path] = [this.lineMaps.get(hash), join(this.folder, linesFileOf(hash))];
    if (map && !existsSync(path)) this.replace(path, map);
  }

  /** Whole or not at all, even if the process is killed. */
  private replace(path: string, contents: object): void {
    const draft = `${this.file}.draft`;
    writeFileSync(draft, serialised(contents));
    renameSync(draft, path);
  }
}

function unwritable(folder: string, cause: unknown): Error {
  const advice = "FERMATA_COVERAGE must name a folder that can be written to.";
  return new Error(`Cannot record coverage in ${folder}: ${messageOf(cause)}. ${advice}`, { cause });
}
