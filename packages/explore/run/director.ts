import type { Simulation, Step } from "../../backends/index.js";
import type { Chance } from "../../conductor/index.js";
import type { Point, Scenario } from "../../scenario/index.js";
import { isFault, START, type Departure, type Deviation, type End, type FaultType } from "../model/deviation.js";
import type { Limits } from "../model/options.js";
import { BRIEFLY_MS, type Census, type Opportunity, type Standing, type Strategy } from "../strategies/strategy.js";
import { Allowance } from "./allowance.js";
import { needsDelivery } from "./draws.js";
import { impose, type Lasting } from "./impose.js";
import { couldNotice, followUpOf, Opportunities } from "./opportunities.js";

const IDLE_AFTER_US = 1_000_000;

/** How many faults of each type a search may make in a run. A run that follows a record makes whatever is in it. */
export type FaultBudgets = Record<FaultType, number> | "as recorded";

interface InForce extends Standing {
  deviation: Deviation;
  allowance: Allowance;
  lift(): Promise<void>;
  cancelTimer?(): void;
}

/** Steers one run: offers a strategy each chance to leave the calm schedule, carries out its answers and records them. */
export class Director {
  readonly deviations: Deviation[] = [];
  readonly points: Point[] = [];
  /** For each point, how long the log was then. */
  readonly marks: number[] = [];
  readonly census: Census = {
    points: 0,
    postponements: 0,
    idle: 0,
    rarities: [],
    faults: { drop: 0, partition: 0, crash: 0 },
  };
  readonly #simulation: Simulation;
  readonly #moments: Scenario["world"]["moments"];
  readonly #opportunities = new Opportunities();
  readonly #inForce = new Set<InForce>();
  /** The channels of chance whose answer is settled for the rest of the run. */
  readonly #rigged = new Set<string>();
  readonly #allowances: { delay: Allowance; partition: Allowance };
  readonly #watches: (() => void)[];
  #pointUs = 0;

  constructor(
    private readonly scenario: Scenario,
    private readonly strategy: Strategy,
    limits: Limits,
    private readonly faultBudgets: FaultBudgets,
    private readonly spared?: ReadonlySet<string>,
  ) {
    const simulation = (this.#simulation = scenario.backend as Simulation);
    this.#moments = scenario.world.moments;
    const { nowUs } = simulation.clock;
    this.#allowances = {
      delay: new Allowance(limits.maxDelayMs, nowUs),
      partition: new Allowance(limits.maxPartitionMs, nowUs),
    };
    simulation.dice.onDraw = (node, chance) => this.#beforeDraw(node, chance);
    this.#watches = [
      () => (simulation.dice.onDraw = undefined),
      simulation.watchSteps({ before: (step) => this.#beforeStep(step) }),
      this.#moments.watch((point, isCall) => this.#reach(point, isCall)),
    ];
  }

  /** The body has ended well: what is still held arrives now. */
  async finish(): Promise<void> {
    this.stop();
    for (const standing of [...this.#inForce]) await standing.lift();
  }

  stop(): void {
    for (const unwatch of this.#watches) unwatch();
    for (const standing of this.#inForce) standing.cancelTimer?.();
  }

  #beforeStep(step: Step): void {
    // Before the test's first call there is nothing to place a deviation by.
    if (this.points.length === 0) return;
    for (const standing of this.#inForce) standing.observations += Number(couldNotice(step, standing.departure));
    const isIdle = this.#moments.openCalls === 0 && this.#simulation.scheduler.nowUs - this.#pointUs > IDLE_AFTER_US;
    for (const opportunity of this.#opportunities.at(step, this.#simulation.nodes.length)) {
      opportunity.isIdle = isIdle;
      if (this.#take(opportunity)) return;
    }
  }

  #take(opportunity: Opportunity | undefined): boolean {
    const departure = opportunity && this.#offer(opportunity);
    if (!departure) return false;
    this.#begin(opportunity.channel, departure as Lasting);
    this.#take(followUpOf(opportunity, departure));
    return true;
  }

  #beforeDraw(node: string, chance: Chance): void {
    const { scheduler } = this.#simulation;
    const opportunity = this.#opportunities.ofDraw(node, chance, (durationUs) => scheduler.isFreeFor(durationUs));
    if (this.#rigged.has(opportunity.channel) || (needsDelivery(chance) && this.#searchesForLosses)) return;
    const [plainest] = opportunity.options;
    if (!("nth" in plainest) && !opportunity.isRedundant) this.census.rarities.push({ ...plainest, at: this.#point });
    const departure = this.strategy.depart(opportunity);
    if (departure?.type !== "chance") return;
    this.deviations.push({ ...departure, at: this.#point });
    if (departure.nth === undefined) this.#rigged.add(opportunity.channel);
    // It is rigged just as that very draw is made.
    this.scenario.rig(chance, departure.answer, { player: departure.node, nth: departure.nth && 1 });
  }

  async #reach(point: Point, isCall: boolean): Promise<void> {
    // Calls that are made together each begin before any goes on, so all but the last need no turn of their own.
    if (isCall && point.when === "before") await null;
    this.points.push(point);
    this.marks.push(this.#simulation.log?.streams[0].entries.length ?? 0);
    this.census.points++;
    this.#pointUs = this.#simulation.clock.nowUs();
    this.#opportunities.passPoint();
    this.strategy.reached?.(point);
    if (point.when === "after" && point.moment.startsWith("dhtSync")) {
      for (const allowance of Object.values(this.#allowances)) allowance.renew();
    }
    const ending = [...this.#inForce].filter((standing) => this.#review(standing, false));
    const disruptions = point.when === "before" ? this.#disrupt(point, isCall, this.#moments.openCalls) : [];
    const lifts = ending.map((standing) => this.#end(standing, point, "decided"));
    for (const work of [...lifts, ...disruptions]) await work();
  }

  /** The departures that belong to a point rather than to a step. Returns what the test must wait for. */
  #disrupt(at: Point, isCall: boolean, openCalls: number): (() => Promise<void>)[] {
    const { scenario } = this;
    const nodes = scenario.conductors.filter(({ isRunning }) => isRunning).map(({ name }) => name);
    const work: (() => Promise<void>)[] = [];
    for (const node of isCall ? nodes.slice(nodes.length <= 2 ? 1 : 0) : []) {
      const partition = this.#offer({ channel: `${node}:partition`, options: [{ type: "partition", node }] });
      if (partition) this.#begin(`${node}:partition`, partition as Lasting);
    }
    // A crash under a call would only make that call fail.
    for (const node of openCalls === Number(isCall) ? nodes : []) {
      if (!this.#offer({ channel: `${node}:crash`, options: [{ type: "crash", node }] })) continue;
      this.deviations.push({ type: "crash", node, at });
      work.push(
        () => scenario.conductor(node).crash(),
        () => scenario.conductor(node).startUp(),
      );
    }
    const channel = `${at.moment.split(" ")[0]}:client`;
    const late =
      isCall && openCalls > 1
        ? this.#offer({ channel, options: [{ type: "late", delayMs: BRIEFLY_MS / 2 }] })
        : undefined;
    if (late?.type === "late") {
      this.deviations.push({ ...late, at });
      work.push(() => scenario.clock.sleep(late.delayMs));
    }
    return work;
  }

  #offer(opportunity: Opportunity): Departure | undefined {
    const [first] = opportunity.options;
    if (isFault(first)) {
      const { type } = first;
      if (this.#hasSpent(type)) return undefined;
      this.census.faults[type]++;
    } else if (!opportunity.isFollowUp) {
      this.census[opportunity.isIdle ? "idle" : "postponements"]++;
      if (first.type === "late" || "nth" in first) this.census.rarities.push({ ...first, at: this.#point });
    }
    if (this.#allowanceFor(first).leftMs === 0) return undefined;
    for (const { channel, departure } of this.#inForce) {
      if (channel === opportunity.channel && !("seqs" in departure) && !("nth" in departure)) return undefined;
    }
    return this.strategy.depart(opportunity);
  }

  #begin(channel: string, departure: Lasting): void {
    const deviation: Deviation = { ...departure, at: this.#point };
    const allowance = this.#allowanceFor(departure);
    const standing = {
      channel,
      departure,
      deviation,
      allowance,
      observations: 0,
      lift: impose(this.scenario, departure, this.spared),
    };
    this.deviations.push(deviation);
    this.#inForce.add(standing);
    allowance.begin();
    this.#review(standing, true);
  }

  /** True if it is to end at once. If not, it ends by a timer unless another point comes first. */
  #review(standing: InForce, isNew: boolean): boolean {
    standing.cancelTimer?.();
    const { clock } = this.#simulation;
    const [point, { leftMs }] = [this.#point, standing.allowance];
    const wish = this.strategy.decide(standing, { point, isNew, leftMs });
    if (!isNew && (wish === "end" || leftMs === 0)) return true;
    const sinceMs = (clock.nowUs() - this.#pointUs) / 1000;
    const delayMs = Math.ceil(Math.max(sinceMs + 1, Math.min(wish === "end" ? 0 : wish, sinceMs + leftMs)));
    standing.cancelTimer = clock.setTimer(delayMs - sinceMs, "pause", () => {
      this.#end(standing, { ...point, delayMs }, "expired")().catch((error: unknown) => this.#simulation.fail(error));
    });
    return false;
  }

  #end(standing: InForce, until: End, how: "decided" | "expired"): () => Promise<void> {
    this.#inForce.delete(standing);
    standing.allowance.end();
    standing.deviation.until = until;
    this.strategy.ended?.(standing, how);
    return standing.lift;
  }

  #hasSpent(type: FaultType): boolean {
    const budgets = this.faultBudgets;
    return budgets !== "as recorded" && this.deviations.filter((made) => made.type === type).length >= budgets[type];
  }

  get #searchesForLosses(): boolean {
    const budgets = this.faultBudgets;
    return budgets !== "as recorded" && budgets.drop + budgets.partition > 0;
  }

  get #point(): Point {
    return this.points.at(-1) ?? START;
  }

  #allowanceFor({ type }: Departure): Allowance {
    return this.#allowances[type === "partition" ? "partition" : "delay"];
  }
}
