import { stringLiteral } from "../../shapes/index.js";
import { OUTSIDER, type Step } from "../model/story.js";
import type { Subject } from "../model/subject.js";
import type { Check } from "../model/suspicion.js";
import { forgeryCode } from "./forgery-code.js";
import { indented, objectCode, Script } from "./script.js";
import { DATA, tell } from "./story-code.js";

type CheckOf<Type extends Check["type"]> = Extract<Check, { type: Type }>;

/** Writes a story and what is asserted at its end, with a method for each type of check. */
export class CheckWriter {
  constructor(
    private readonly script: Script,
    private readonly subject: Subject,
    private readonly story: Step[],
    private readonly isControl: boolean,
  ) {}

  crash(): void {
    const { script } = this;
    this.#tell({});
    const calls = indented(script.lines.splice(0));
    script.write(
      "try {",
      ...calls,
      "} catch (error) {",
      "  // The app may refuse any of these calls, but it must not crash.",
    );
    script.write("  assert.doesNotMatch(error.message, CRASH);", "}");
    script.say("That call crashes");
  }

  callback({ step: id, fn, late }: CheckOf<"callback">): void {
    const { script } = this;
    this.#tell(
      { late },
      this.story.map((step) => (step.id === id ? { ...step, mayFail: true } : step)),
    );
    script.sync();
    script.write(
      `const failures = (await scenario.events()).filter(({ text }) => text.startsWith(${stringLiteral(`${fn} fails`)}));`,
      `assert.deepEqual(failures.map(({ error }) => error)${late ? "" : ".filter((error) => CRASH.test(error))"}, []);`,
    );
    script.say(`${fn} ${late ? "fails" : "crashes"}`, true);
  }

  "lost signal"({ step: id, late }: CheckOf<"lost signal">): void {
    const { script } = this;
    const signals = (): string => `${script.name(late.player)}.signals.received`;
    const special = (step: Step): boolean => {
      if (step.id === id) script.write(`const heard = ${signals()}.length;`);
      return false;
    };
    this.#tell({ late, special });
    script.write("await scenario.network.heal();", "await sync(players);");
    script.write(`assert.ok(${signals()}.length > heard, "The signal was dropped.");`);
    script.say(`${late.player}'s client never hears of it`);
  }

  late({ step: id, late, isCrash }: CheckOf<"late">): void {
    const { script } = this;
    this.#tellUpTo(id, { late }, (step) => {
      const call = script.call(step);
      script.write(
        isCrash
          ? `await ${call}.catch((error) => assert.doesNotMatch(error.message, CRASH));`
          : `await assert.doesNotReject(${call});`,
      );
      script.sayCall(step, isCrash ? ", which crashes" : ", which fails");
    });
  }

  "goes back"({ step: id, older, before, late }: CheckOf<"goes back">): void {
    const { script } = this;
    this.#tellUpTo(id, { late, results: [older.step, before.step] }, (step) => {
      const [first, second] = [script.result(older.step), script.result(before.step)];
      script.write(
        `const meanwhile = await ${script.call(step)};`,
        `const hasMovedOn = !isDeepStrictEqual(${second}, ${first});`,
        `assert.ok(!hasMovedOn || !isDeepStrictEqual(meanwhile, ${first}), "It gave the answer that it had left behind.");`,
      );
      script.sayCall(step, ", and gets the first answer again");
    });
  }

  conflict({ step: id, earlier }: CheckOf<"conflict">): void {
    const { script } = this;
    const special = (step: Step): boolean => {
      if (step.id === earlier.step) {
        script.sync();
        script.write(`if (!hasSeen) scenario.network.hold({ ${DATA} });`);
      }
      if (step.id !== id) return false;
      script.write(
        "if (hasSeen) await sync(players);",
        `outcome = await ${script.call(step)}.then(() => "succeeds", () => "is refused");`,
      );
      script.sayCall(step, ", which is refused if that has arrived, and succeeds if it has not");
      return true;
    };
    this.#tell(
      { special },
      this.story.map((step) => (step.id === earlier.step ? { ...step, effect: "reads" } : step)),
    );
  }

  order({ step: id, chance }: CheckOf<"order">): void {
    const { script } = this;
    this.#tellUpTo(id, {}, (step) => {
      script.write(
        `const usual = await ${script.call(step)};`,
        ...(this.isControl ? [] : [`scenario.rig(${stringLiteral(chance)}, "newest first");`]),
        `const turned = await ${script.call(step)};`,
        "assert.deepEqual(turned, usual);",
      );
      script.sayCall(step);
      script.say("Holochain gives the same records in another order, and the same call has another answer");
    });
  }

  disagreement({ step: id, other, tie }: CheckOf<"disagreement">): void {
    const { script } = this;
    const story = this.story.flatMap((step) =>
      step.id !== tie.step ? step : this.isControl ? [] : { ...step, mayFail: true },
    );
    const ask = (step: Step): void => {
      script.sync();
      script.write(`assert.deepEqual(await ${script.call(step, other)}, await ${script.call(step)});`);
      script.sayCall(step, ", once all have synced");
      script.sayCall(step, ", and gets another answer", other);
    };
    this.#tellUpTo(id, {}, ask, story);
  }

  unvalidated({ step: id, peer, role }: CheckOf<"unvalidated">): void {
    const { script } = this;
    // The app is mended too if it refuses the call.
    this.#tell(
      {},
      this.story.map((step) => (step.id === id ? { ...step, mayFail: true } : step)),
    );
    script.write(
      "await scenario.clock.sleep(60_000);",
      `const ops = await ${script.name(peer)}.ops(${script.cell(peer, role)});`,
      'assert.deepEqual(ops.filter((op) => op.status !== "Valid").map((op) => `${op.type}: ${op.why}`), []);',
    );
    script.say(`A minute later, ${peer} has still not accepted what that call wrote`);
  }

  forgery({ forgery, peer, isCrash }: CheckOf<"forgery">): void {
    const { script } = this;
    const { by, original, model, operation, words, opType } = forgery;
    this.#tell({ places: [...(original ? [original] : []), ...(operation === "delete" ? [] : [model])] });
    script.sync();
    const which = script.cell(by, model.role, ", { cell: ");
    script.write(
      `const forged = await ${script.name(by)}.dishonest.forgeAction(${forgeryCode(script, forgery)}${which && `${which} }`});`,
      "await scenario.clock.sleep(1000);",
      `const ops = await ${script.name(peer)}.opsOf(forged${script.cell(peer, model.role, ", ")});`,
      isCrash
        ? 'for (const op of ops) assert.doesNotMatch(op.why ?? "", /cannot finish.*(CallError|more than|Cannot (read|destr)|iterable)/);'
        : `assert.ok(ops.some((op) => ${opType ? `op.type === "${opType}" && ` : ""}op.status !== "Valid"), "${script.name(peer)} has accepted the forged action.");`,
    );
    script.say(`Without the coordinator, ${by} ${words}`);
    script.say(isCrash ? `${peer}'s validator crashes on it` : `${peer} accepts ${opType ? `its ${opType} op` : "it"}`);
  }

  leak({ step: id, secret, chain, peer }: CheckOf<"leak">): void {
    const { script } = this;
    const special = (step: Step): boolean => {
      if (step.id === id && !chain) {
        script.write("const sent = [];", "// It holds nothing, and notes every message on its way.");
        script.write(
          `scenario.network.hold({ to: ${script.name(peer)}, where: ({ payload }) => void sent.push(payload) });`,
        );
      }
      return false;
    };
    this.#tell({ special });
    script.sync(chain?.player);
    if (chain) {
      const items = `(await ${script.name(chain.player)}.chain(${script.cell(chain.player, chain.role)}))`;
      script.write(`const sent = ${items}.filter((item) => item.entryType?.visibility !== "Private");`);
    }
    script.write(`assert.ok(!holds(sent, ${stringLiteral(secret.text)}), "The private text has left its author.");`);
    script.say(`The private text "${secret.text}" ${chain ? "is now in a public record" : `has been sent to ${peer}`}`);
  }

  "open call"({ step: id, secret }: CheckOf<"open call">): void {
    const { script } = this;
    this.#tellUpTo(id, {}, (step) => {
      const { player, fn } = step;
      const [owner, chain] = [
        script.name(player),
        `(await ${script.name(player)}.chain(${script.cell(player, fn.role)}))`,
      ];
      if (!this.story.some((one) => one.player === player && one !== step))
        script.write(`await ${script.call({ ...step, fn: { ...fn, name: "init" }, input: null })};`);
      const cell = script.cell(OUTSIDER, fn.role, "cell: ");
      const names = [`to: ${owner}`, `zome: ${stringLiteral(fn.zome)}`, `fn: ${stringLiteral(fn.name)}`];
      const request = objectCode([...names, `payload: ${script.payload(step, 12)}`, ...(cell ? [cell] : [])], 64);
      const call = `await ${script.name(OUTSIDER)}.dishonest.forgeCall(${request}).catch(() => {});`;
      script.sync();
      if (secret)
        script.write(
          `const sent = ${call}`,
          `assert.ok(!holds(sent, ${stringLiteral(secret.text)}), "The private text has left its author.");`,
        );
      else
        script.write(
          `const before = ${chain}.length;`,
          call,
          `assert.equal(${chain}.length, before, "A stranger has written to ${owner}'s chain.");`,
        );
      script.say(`${script.name(OUTSIDER)}, who has no grant of his own, calls ${fn.name} on ${owner}'s cell`, true);
      script.say(secret ? `He gets the private text "${secret.text}"` : `It writes to ${player}'s chain`);
    });
  }

  #tell(telling: Parameters<typeof tell>[3], story = this.story): void {
    tell(this.script, this.subject, story, { ...telling, late: this.isControl ? undefined : telling.late });
  }

  /** The story, with its last step written by `last`. */
  #tellUpTo(id: number, telling: Parameters<typeof tell>[3], last: (step: Step) => void, story = this.story): void {
    const special = (step: Step): boolean => {
      if (step.id === id) last(step);
      return step.id === id;
    };
    this.#tell({ ...telling, special }, story);
  }
}
