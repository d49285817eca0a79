import { quoted, type Call as PastCall } from "../../explore/index.js";
import { leavesOf } from "../../shapes/index.js";
import { crashWords, isCrash, isRunaway } from "../model/failures.js";
import { COUNT, SHELF } from "../model/lore-keys.js";
import type { Name } from "../model/story.js";
import type { Fn } from "../model/subject.js";
import type { Suspicion } from "../model/suspicion.js";
import { hashIn } from "../model/values.js";
import { isOk, type Call, type Deed } from "../stage/outcome.js";
import { decoded } from "../stage/records.js";
import { entryTypeName, withArticle } from "../trial/names.js";
import { isDue, suspect, type Trial } from "../trial/trial.js";
import { lateOp } from "./observe.js";
import { othersOps } from "./races.js";

/** Judges what ran because of a call: `post_commit`, the receivers of its signals, and the functions that it called. */
export async function judgeCallbacks(trial: Trial, deed: Deed): Promise<void> {
  const { step } = deed;
  noteLinkNames(trial, deed);
  for (const past of deed.calls.filter(({ origin }) => origin !== "client" && origin !== "rehearsal")) {
    const call = callOf(trial, past);
    if (!call) continue;
    const { fn } = call;
    if (past.origin === "remote" || past.origin === "remote-signal") trial.lore.add(COUNT.calledRemotely(fn));
    const about = { role: fn.role, zome: fn.zome, entryType: null, functions: [fn.name, step.fn.name] };
    if (isCrash(past.error) && past.origin !== "schedule") {
      const title = `${fn.name} ${crashWords(past.error)} when ${step.fn.name} makes it run`;
      const readings = [{ severity: "defect", title, advice: "Check the value and return an error" } as const];
      const check = { type: "callback", step: step.id, fn: fn.name } as const;
      const last = trial.stage.story.some(({ id }) => id === step.id) ? [] : [{ ...step, mayFail: true }];
      suspect(
        trial,
        { id: `panic:${fn.key}`, kind: "panic", ...about, isRunaway: isRunaway(past.error), readings, check },
        last,
      );
    } else if (past.origin === "remote-signal" && past.error === undefined && past.reads.length > 0) {
      if (isDue(trial, `early signal ${step.fn.name} ${fn.key}`, 4)) await trySignalFirst(trial, deed, call, about);
    }
  }
}

/** A call that has run, in the form in which it can be rehearsed. Undefined if it ran in a clone. */
export function callOf({ subject, stage }: Trial, { node, cell, zome, fn: name, payload }: PastCall): Call | undefined {
  const player = node as Name;
  const role = subject.roles.find((one) => stage.cell(player, one).id.dna === cell.dna);
  const inZome = subject.functions.filter((fn) => fn.role === role && fn.zome === zome);
  if (role === undefined) return undefined;
  const key = inZome.length > 0 ? inZome[0].key.slice(0, -inZome[0].name.length) + name : `${zome}/${name}`;
  const fn: Fn = inZome.find((one) => one.name === name) ?? { role, zome, name, key, input: { kind: "any" } };
  return { player, fn, input: decoded(payload), oddities: [] };
}

/** A signal can overtake the records that its receiver looks up. */
async function trySignalFirst(
  trial: Trial,
  { step }: Deed,
  call: Call,
  about: Pick<Suspicion, "role" | "zome" | "functions">,
): Promise<void> {
  const { stage } = trial;
  const { fn, player } = call;
  const whole = await stage.rehearse(call, { from: step.player });
  for (const { fact, opType } of isOk(whole) ? othersOps(whole).slice(0, 3) : []) {
    const { twist, late } = lateOp(trial, player, fact, opType);
    const torn = await stage.rehearse(call, { ...twist, from: step.player });
    const isLost = isOk(torn) && whole.uses.has("emit_signal") && !torn.uses.has("emit_signal");
    if (torn.error === undefined && !isLost) continue;
    const how = isLost ? "drops a signal" : isCrash(torn.error) ? crashWords(torn.error) : "fails";
    const why = isLost || isCrash(torn.error) ? "" : `: ${quoted(torn.error)}`;
    const reading = {
      severity: isLost ? "question" : "defect",
      title: `${fn.name} ${how} when the signal of ${step.fn.name} overtakes ${withArticle(late.words)}${why}`,
      advice: "Put what the receiver needs in the signal, or pass the hash on for the client to ask again",
    } as const;
    suspect(trial, {
      id: `race:${fn.key}:${step.fn.name}`,
      kind: "race",
      ...about,
      entryType: entryTypeName(fact.type),
      readings: [reading],
      check: isLost
        ? { type: "lost signal", step: step.id, late }
        : { type: "callback", step: step.id, fn: fn.name, late },
    });
  }
}

/** WASM knows link types only by number, but a scaffolded `post_commit` tells the name of each link that is made. */
function noteLinkNames({ stage, lore }: Trial, { facts }: Deed): void {
  for (const { payload } of stage.history.signals.slice(-2 * facts.length - 1)) {
    const signal = Object(decoded(payload));
    const link = leavesOf(signal.action).map(
      ({ value, path }) => path.at(-1) === "hash" && stage.records.get(hashIn(value)),
    );
    const type = link.find((fact) => fact && fact.type.kind === "link");
    if (type && typeof signal.link_type === "string") lore.keep(SHELF.linkNames, type.type.key, signal.link_type);
  }
}
