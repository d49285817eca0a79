import { pack } from "../../protocol/index.js";
import { leavesOf } from "../../shapes/index.js";
import { callFor } from "../inputs/make.js";
import { COUNT, fieldOf } from "../model/lore-keys.js";
import { ACTORS, OUTSIDER, type Name } from "../model/story.js";
import type { Reading, Secret } from "../model/suspicion.js";
import { hashIn, holdsText, MARKER, wordsIn } from "../model/values.js";
import { isOk, type Call, type Deed } from "../stage/outcome.js";
import type { Fact } from "../stage/records.js";
import { asPlayer } from "../trial/attempt.js";
import { entryTypeName, typeWords, withArticle } from "../trial/names.js";
import { isDue, suspect, type Trial } from "../trial/trial.js";
import { callOf } from "./callbacks.js";

interface Kept extends Secret {
  fact: Fact;
  field: string;
  /** Whether the entry has other text, which may be all that is meant to stay private. */
  isLabel: boolean;
}

const SHARES = [
  "share",
  "publish",
  "reveal",
  "send",
  "post",
  "disclose",
  "grant",
  "announce",
  "submit",
  "export",
  "invite",
];
const LABEL = /(^|\.|_)(title|name|label|id|tag|slug|category|kind|type|subject)s?$/i;
const TRIES = 4;

/** Follows the texts that the players of one run have put in private entries. */
export class Secrets {
  #kept: Kept[] = [];
  readonly #used = new Set<string>();

  constructor(private readonly trial: Trial) {}

  follow(deed: Deed): void {
    const { step, facts } = deed;
    const given = markersIn(step.input).map(({ text }) => text);
    // What a player types into another call is that player's to give away.
    this.#kept = this.#kept.filter(({ text }) => !given.includes(text));
    for (const fact of facts.filter(({ type, player }) => type.isPrivate && player === step.player)) {
      const own = markersIn(fact.content);
      // A private copy of what has just been published keeps nothing back.
      const copied = facts
        .slice(0, facts.indexOf(fact))
        .map(({ type, content }) => (type.isPrivate ? [] : markersIn(content)));
      const isCopy = (text: string): boolean =>
        copied.some(
          (all) =>
            all.some((one) => one.text === text) && all.every((one) => own.some(({ text }) => text === one.text)),
        );
      for (const { text, field } of own) {
        if (this.#used.has(text) || given.filter((one) => one === text).length !== 1 || isCopy(text)) continue;
        this.#kept.push({ text, field, fact, step: step.id, isLabel: own.length > 1 && LABEL.test(field) });
      }
    }
    for (const text of given) this.#used.add(text);
    this.#kept = this.#kept.filter((secret) => !this.#leaks(secret, deed));
  }

  /** Has the outsider call each function that a player has granted to everyone. */
  async tryOpenFunctions(successes: Call[]): Promise<void> {
    const { trial } = this;
    const { stage, subject, random } = trial;
    const received = stage.history.calls.filter(({ origin }) => origin === "remote" || origin === "remote-signal");
    const seen = [...successes, ...received.flatMap((call) => callOf(trial, call) ?? [])];
    for (const fn of new Set([...subject.functions, ...new Map(seen.map((call) => [call.fn.key, call.fn])).values()])) {
      const owners = ACTORS.filter((player) => this.#grantOf(player, fn) !== undefined);
      if (owners.length === 0 || !isDue(trial, `open ${fn.key}`, 40)) continue;
      const known = random.shuffled(
        seen.filter((call) => call.fn.key === fn.key && owners.some((one) => one === call.player)),
      );
      const made = owners.flatMap((player) => {
        const focus = stage.records.all.findLast((fact) => fact.player === player && fact.type.kind === "entry");
        return (subject.functions.includes(fn) && callFor({ trial, fn, player, focus })) || [];
      });
      for (const call of [...known.slice(0, TRIES), ...made]) {
        // A function may check that the sender whom its input names is the caller.
        const sender = ACTORS.find((name) => name !== call.player)!;
        const { input } = asPlayer(trial, { ...call, player: sender }, OUTSIDER);
        if (!(await this.#tryOpen(call))) await this.#tryOpen({ ...call, input });
      }
    }
  }

  #grantOf(player: Name, { role, zome, name }: Call["fn"]): "all" | "listed" | undefined {
    for (const { grant, revokedAt } of this.trial.stage.cell(player, role).chain.grants.all()) {
      const { access, capability } = grant;
      if (revokedAt !== null || access.kind !== "unrestricted" || capability.kind !== "zomeCall") continue;
      if (capability.functions === "all") return "all";
      if (capability.functions.some((one) => one[0] === zome && one[1] === name)) return "listed";
    }
    return undefined;
  }

  /** True if the call was admitted and succeeded. */
  async #tryOpen(call: Call): Promise<boolean> {
    const { trial } = this;
    const { fn, player } = call;
    const outcome = await trial.stage.rehearse(call, { from: OUTSIDER });
    const written = outcome.writes.find(({ isPath }) => !isPath);
    const secret = this.#kept.find(
      ({ text, fact }) =>
        fact.player === player && holdsText(outcome.answer, text) && !holdsText(pack(call.input), text),
    );
    if (!isOk(outcome) || (!written && !secret)) return isOk(outcome);
    const isAll = this.#grantOf(player, fn) === "all";
    const advice = isAll
      ? "List in the unrestricted grant only the functions that peers need, in place of granting all"
      : "Take the function out of the unrestricted grant, or check call_info's provenance in it";
    const title = secret
      ? `Any peer can call ${fn.name} on another's cell, and get the ${secret.field} of their private ${secret.fact.type.name}`
      : `Any peer can call ${fn.name} on another's cell, which then ${written!.operation}s ${withArticle(typeWords(trial, written!.type))} in that agent's name`;
    // An app that makes such calls itself may want them, as an inbox does.
    const mayBeMeant = !secret && !isAll && written!.operation === "create";
    const readings: Reading[] = [
      { severity: "defect", title, advice, unless: mayBeMeant ? [COUNT.calledRemotely(fn)] : [] },
      { severity: "question", title, advice },
    ];
    const step = trial.stage.draft(outcome);
    suspect(
      trial,
      {
        id: `exposure:${fn.key}`,
        kind: "exposure",
        role: fn.role,
        zome: fn.zome,
        functions: [fn.name],
        readings,
        entryType: entryTypeName(secret?.fact.type ?? written?.type),
        cause: isAll ? `all of ${fn.role}` : undefined,
        check: { type: "open call", step: step.id, secret: secret && { text: secret.text, step: secret.step } },
      },
      [step],
    );
    return true;
  }

  #leaks({ text, field, fact: kept, step: since, isLabel }: Kept, { step, facts, calls }: Deed): boolean {
    const { trial } = this;
    const owner = kept.player;
    const record = facts.find(({ type, content }) => !type.isPrivate && holdsText(pack(content ?? null), text));
    const message = calls.find(
      ({ node, origin, payload }) => node !== owner && origin.startsWith("remote") && holdsText(payload, text),
    );
    if (!record && !message) return false;
    const isAddressed = leavesOf(step.input).some(
      ({ value }) => trial.stage.records.agentAt(hashIn(value)) === message?.node,
    );
    const isMeant = wordsIn(step.fn.name).some((word) => SHARES.includes(word)) && since !== step.id;
    if (isLabel || isMeant || step.player !== owner || (!record && isAddressed)) return true;
    const where = record
      ? `${record.type.kind === "link" ? "the tag of " : ""}a public ${typeWords(trial, record.type)}`
      : `a ${message!.origin === "remote" ? "call" : "signal"} to an agent whom its caller did not name`;
    const title = `${step.fn.name} copies the ${field} of the private ${kept.type.name} into ${where}`;
    suspect(trial, {
      id: `exposure:${kept.type.key}:${step.fn.name}`,
      kind: "exposure",
      role: step.fn.role,
      zome: step.fn.zome,
      entryType: kept.type.name,
      cause: `${kept.type.key} ${field} ${record?.type.key}`,
      functions: [step.fn.name],
      readings: [
        {
          severity: "question",
          title,
          advice: "If it is to stay private, pass on only its hash, or encrypt it for those who may read it",
        },
      ],
      check: {
        type: "leak",
        step: step.id,
        secret: { text, step: since },
        peer: (message?.node ?? OUTSIDER) as Name,
        chain: record && { player: record.player, role: record.type.role },
      },
    });
    return true;
  }
}

function markersIn(value: unknown): { text: string; field: string }[] {
  return leavesOf(value).flatMap(({ value, path }) => {
    const text = typeof value === "string" && !hashIn(value) ? MARKER.exec(value)?.[0] : undefined;
    return text ? { text, field: fieldOf(path) || "content" } : [];
  });
}
