import { Random } from "../../backends/index.js";
import type { EventLog } from "../../trace/index.js";
import { History } from "../history/history.js";
import { judge, type Ruling, type Usual } from "../judges/judges.js";
import type { Lag } from "../model/lag.js";
import { runOnce, type Body, type Run, type Subject } from "../run/run.js";
import { CALM } from "../strategies/strategy.js";
import { Examination } from "./examination.js";
import { NEWCOMER } from "./newcomer.js";
import type { Sighting } from "./sighting.js";
import { Script } from "./script.js";

/** Where the test has two players or more, one run in this many is for a newcomer. */
const NEWCOMER_EVERY = 3;

export interface Look {
  lag?: Lag;
  run: Run;
  examination: Examination;
  rulings: Ruling<Sighting>[];
}

/** Runs one test under lags, and has each run judged. All runs have the calm run's seed, so that its input fits them. */
export class Lookout {
  readonly script: Script;
  /** The run with no lag, which shows what is usual. */
  baseline!: Look;

  private constructor(
    private readonly subject: Subject,
    private readonly calm: Run,
  ) {
    this.script = new Script(new History(calm.log as EventLog));
  }

  /** @param calm A logged run on the calm schedule, which has passed. */
  static async of(subject: Subject, calm: Run): Promise<Lookout> {
    const lookout = new Lookout(subject, calm);
    lookout.baseline = await lookout.look();
    return lookout;
  }

  /** The lag of run k, which depends only on the seed and k. Undefined if the test has no write that another player could miss. */
  lagFor(number: number): Lag | undefined {
    const { seed } = this.calm;
    const everyone = [...this.script.cells.keys()];
    const { hasNewcomer } = this.baseline.examination;
    if (this.script.writes.length === 0 || (everyone.length < 2 && !hasNewcomer)) return undefined;
    const random = new Random(seed, `lag ${number}`);
    if (hasNewcomer && (everyone.length < 2 || number % NEWCOMER_EVERY === NEWCOMER_EVERY - 1)) {
      // From the first write on, it has the most earlier answers that it could go back to.
      const { moment } = random.chance(0.6) ? this.script.writes[0] : random.pick(this.script.writes);
      return { from: moment, players: [NEWCOMER], skips: 0, isInOrder: random.chance(0.75), seed: random.u32() };
    }
    const writes = new Random(seed, "lags").shuffled(this.script.writes);
    const turn = hasNewcomer ? number - Math.floor(number / NEWCOMER_EVERY) : number;
    const { moment, player: writer } = writes[turn % writes.length];
    const players = random.chance(0.4) ? everyone : [random.pick(everyone.filter((name) => name !== writer))];
    return {
      from: moment,
      players,
      skips: random.pick([0, 0, 1, 1, 2, 4]),
      isInOrder: random.chance(0.65),
      seed: random.u32(),
      ...(random.chance(0.25) && { reversed: random.pick(everyone) }),
    };
  }

  async look(lag?: Lag): Promise<Look> {
    const { subject, script } = this;
    let examination!: Examination;
    const body: Body = (scenario) => {
      examination = new Examination(scenario, script, subject.limits.maxDelayMs, lag);
      return examination.run(subject.body);
    };
    const run = await runOnce({ ...subject, body }, CALM, this.calm.seed, { events: true });
    examination.history.update();
    const usual: Usual | undefined = lag && {
      observations: this.baseline.examination.sightings,
      failures: script.failures,
    };
    return { lag, run, examination, rulings: usual ? judge(examination.sightings, usual) : [] };
  }
}
