import type { NodeId, Rules } from "../../network/index.js";
import { EventLog } from "../../trace/index.js";
import type { Backend, BackendClock, BackendOptions, NodeSettings, Survey, Wait } from "../backend.js";
import type { ConductorStatus } from "../control.js";
import { type Reach, type Recorder, recorderFor, together } from "../../coverage/index.js";
import { localLibrary } from "../../library/index.js";
import { playerLog } from "../logger.js";
import type { Chooser, Step } from "./chooser.js";
import { Dice } from "./dice.js";
import { Discovery } from "./discovery.js";
import { printSeedUnderTapeFailure, StuckError, withSeed } from "./failure.js";
import type { NodeMemory, Facilities } from "./life.js";
import { SimulatedNode } from "./node.js";
import { checkSettings, type SimulationSettings, type SimulationSnapshot } from "./options.js";
import { Pacer } from "./pacer.js";
import { Ports } from "./ports.js";
import { Random } from "./random.js";
import { Scheduler, type StepWatcher } from "./scheduler.js";
import { seededChooser } from "./schedules.js";
import { startTimeMsOf } from "./seeds.js";
import { TestCode } from "./test-code.js";
import { Transport } from "./transport.js";

/** For search, replay and invariant checkers. */
export interface SimulationHooks {
  /** Takes the place of `schedule`, and of the seed in deciding faults. */
  chooser?: Chooser;
  /** Nothing else happens until a returned promise settles. Throwing fails the scenario. */
  afterStep?(step: Step, simulation: Simulation): void | Promise<void>;
  /** Is told of all that the zomes run, block by block. One may serve many simulations. */
  reach?: Reach;
}

export type SimulationOptions = SimulationSettings & SimulationHooks;

/**
 * A request from the test takes until the next multiple of this, so that a loop that polls gets somewhere. Runs whose
 * background work read the clock more or less often then still give their actions the same timestamps.
 */
const REQUEST_TICK_US = 1000;

/** Every conductor in the test's process, on one scheduler and a virtual clock. */
export class Simulation implements Backend {
  readonly name = "simulation";
  readonly seed: number;
  readonly nodes: SimulatedNode[] = [];
  readonly log?: EventLog;
  readonly scheduler: Scheduler;
  readonly dice: Dice;
  readonly #options: SimulationOptions;
  readonly #facilities: Facilities;
  readonly #recorder?: Recorder;
  readonly #testCode: TestCode;
  readonly #pacer: Pacer;
  readonly #nodeOf = new Map<NodeId, SimulatedNode>();
  readonly #listeners = new Set<() => void>();
  #random: Random;
  #resumed = new Map<NodeId, NodeMemory>();
  #generation = 0;
  readonly #stopWatchingTape?: () => void;
  #isChangePending = false;
  #newestDeadline?: { wait?: Wait };
  #failRun?: (error: unknown) => void;

  constructor(options: BackendOptions & { simulation?: SimulationOptions }) {
    const own = (this.#options = options.simulation ?? {});
    checkSettings(own);
    const seed = (this.seed = options.seed);
    this.#random = new Random(seed, "scenario 0");
    const discovery = new Discovery(this.#nodeOf);
    const { afterStep } = own;
    const scheduler = (this.scheduler = new Scheduler(
      (own.startTimeMs ?? startTimeMsOf(seed)) * 1000,
      own.chooser ?? seededChooser(seed, own.schedule ?? "shuffled"),
      {
        enter: (loop) => this.#testCode.enter(loop),
        beforeStep: () => discovery.spread(),
        idle: () => this.#pacer.idle(),
        fail: (error) => this.fail(error),
      },
      own.maxSteps,
    ));
    this.#testCode = new TestCode(scheduler, this.clock, seed, own);
    this.#pacer = new Pacer(this.#testCode.scope, () => this.fail(new StuckError(this)));
    this.dice = new Dice(scheduler);
    this.log = options.isLogged ? new EventLog(() => scheduler.nowUs) : undefined;

    this.#recorder = options.coverage ? recorderFor(options.coverage, "now and then") : undefined;
    const library = localLibrary(options.line, own.reach ? "blocks" : this.#recorder && "lines");
    const inOneStep = <Value>(value: Value | Promise<Value>): Value | Promise<Value> =>
      value instanceof Promise ? scheduler.standStillFor(value) : value;
    this.#facilities = {
      seed,
      scheduler,
      log: this.log,
      coverage: together(this.#recorder, own.reach),
      transport: new Transport(scheduler, (id) => this.#nodeOf.get(id)?.conductor, this.log),
      library: {
        ...library,
        readApp: (source) => inOneStep(library.readApp(source)),
        load: (code, line, limits) => inOneStep(library.load(code, line, limits)),
      },
      discovery,
      ports: new Ports(this),
      dice: this.dice,
      skip: (delayMs) => this.#pacer.skip(delayMs),
      print: (node, ...line) => playerLog(node, options)(...line),
      changed: () => this.#changed(),
      sending: () => {
        this.#heardFromTest();
        if (scheduler.agenda.countOf("requests") === 0)
          scheduler.nowUs += REQUEST_TICK_US - (scheduler.nowUs % REQUEST_TICK_US);
      },
    };
    if (!own.chooser) this.#stopWatchingTape = printSeedUnderTapeFailure(this.#testCode.scope, seed);
    if (afterStep) this.watchSteps({ after: (step) => afterStep(step, this) });
    this.#testCode.open();
    scheduler.wake();
  }

  readonly clock: BackendClock = {
    isVirtual: true,
    nowUs: () => this.#pacer.nowUs(),
    setTimer: (fromNowMs, purpose, run) => {
      this.#heardFromTest();
      const delayMs = fromNowMs + (this.clock.nowUs() - this.scheduler.nowUs) / 1000;
      if (purpose === "pause") return this.scheduler.setTimer(delayMs, "sleep", null, run);
      const deadline: { wait?: Wait } = (this.#newestDeadline = {});
      return this.scheduler.setTimer(delayMs, "deadline", null, () => {
        const { timers } = this.scheduler;
        if (timers.count === timers.countOf("deadline") && deadline.wait) deadline.wait.giveUp();
        else run();
      });
    },
  };

  /** Pairs the wait with the deadline that it has just set, so that it can say why it failed if nothing else is left. */
  waiting(wait: Wait): () => void {
    const deadline = this.#newestDeadline ?? {};
    this.#newestDeadline = undefined;
    deadline.wait = wait;
    return () => (deadline.wait = undefined);
  }

  /** Whether its body has led to the code that is running. */
  get isCurrent(): boolean {
    return this.#testCode.isRunning;
  }

  get hasTestDrawn(): boolean {
    return this.#testCode.hasDrawn;
  }

  get rules(): Rules {
    return this.#facilities.transport.rules;
  }

  /** Every message passes the rules in this process, so only the waits need telling. */
  rulesChanged(): void {
    this.#changed();
  }

  /** Also waits for what the receivers then do. */
  delivered(): Promise<void> {
    return new Promise((resolve) => this.scheduler.whenQuiet(resolve));
  }

  standStillFor<Value>(promise: Promise<Value>): Promise<Value> {
    return this.scheduler.standStillFor(promise);
  }

  randomBytes(length: number): Uint8Array {
    return this.#random.bytes(length);
  }

  addNode(id: NodeId, settings: NodeSettings): SimulatedNode {
    const memory = this.#resumed.get(id);
    const node = new SimulatedNode(this.#facilities, id, settings, memory && copyOf(memory));
    this.nodes.push(node);
    this.#nodeOf.set(id, node);
    return node;
  }

  async survey(): Promise<Survey> {
    await this.delivered();
    const statuses = new Map<NodeId, ConductorStatus>();
    for (const { id, conductor } of this.nodes) if (conductor) statuses.set(id, conductor.status());
    return { statuses, inFlight: this.#facilities.transport.inFlight() };
  }

  /** Listeners are called only when the conductors have come to rest, so a wait costs nothing for each step. */
  onChange(listener: () => void): () => void {
    this.#listeners.add(listener);
    this.#changed();
    return () => void this.#listeners.delete(listener);
  }

  /** What every node has stored. Messages and timers are left out, so take it when the network is at rest. */
  snapshot(): SimulationSnapshot {
    for (const node of this.nodes) node.flush();
    return {
      nowUs: this.scheduler.nowUs,
      generation: this.#generation + 1,
      nodes: this.nodes.map(({ id, memory }) => [id, copyOf(memory)]),
    };
  }

  /** Each node that is then added under one of the snapshot's ids starts with that node's store. */
  resume({ nowUs, generation, nodes }: SimulationSnapshot): void {
    if (this.nodes.length > 0) throw new Error("A snapshot must be restored before any player is added.");
    this.#pacer.heardFromTest();
    this.scheduler.nowUs = this.scheduler.catchUpUs = nowUs;
    this.#pacer.heardFromTest();
    this.scheduler.wake();
    this.#generation = generation;
    this.#random = new Random(this.seed, `scenario ${generation}`);
    this.#resumed = new Map(nodes);
  }

  /** Returns a function that ends the watch. A failure of the scenario ends it too. */
  watchSteps(watcher: StepWatcher): () => void {
    this.scheduler.watchers.add(watcher);
    return () => void this.scheduler.watchers.delete(watcher);
  }

  async run<Result>(body: () => Promise<Result>): Promise<Result> {
    this.#testCode.beginBody();
    this.#pacer.heardFromTest();
    try {
      return await new Promise<Result>((resolve, reject) => {
        this.#failRun = reject;
        this.#testCode.runBody(body).then(resolve, reject);
        this.scheduler.wake();
      });
    } catch (error) {
      throw this.#options.chooser ? error : withSeed(error, this.seed);
    } finally {
      this.#failRun = undefined;
      this.#testCode.endBody();
      this.#recorder?.tryToSave();
    }
  }

  /** A body that has cleaned up goes on in a new simulation, whose failures must end it too. */
  takeOverFrom(earlier: Simulation): void {
    this.#failRun = earlier.#failRun;
  }

  /** Ends the scenario's body with this error. */
  fail(error: unknown): void {
    // What cleans up after the body still needs the scheduler, but not the hooks or the limit that failed it.
    this.scheduler.windDown(seededChooser(this.seed, "calm"));
    if (!this.#failRun) throw withSeed(error, this.seed);
    this.#failRun(error);
  }

  async close(): Promise<void> {
    this.scheduler.stop();
    this.#pacer.stop();
    this.#stopWatchingTape?.();
    this.#testCode.close();
    this.#facilities.ports.close();
    for (const node of this.nodes) node.discard();
    this.#recorder?.save();
  }

  #heardFromTest(): void {
    this.#testCode.noteUse();
    this.#pacer.heardFromTest();
  }

  #changed(): void {
    if (this.#isChangePending || this.#listeners.size === 0) return;
    this.#isChangePending = true;
    this.scheduler.whenQuiet(() => {
      this.#isChangePending = false;
      for (const listener of [...this.#listeners]) listener();
    });
  }
}

function copyOf(memory: NodeMemory): NodeMemory {
  return { ...memory, changes: memory.changes.slice() };
}
