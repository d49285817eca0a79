import { pack } from "../../protocol/index.js";
import { leavesOf } from "../../shapes/index.js";
import { fieldOf } from "../model/lore-keys.js";
import { OUTSIDER, type Name } from "../model/story.js";
import type { Secret } from "../model/suspicion.js";
import { hashIn, holdsText, MARKER, wordsIn } from "../model/values.js";
import type { Deed } from "../stage/outcome.js";
import type { Fact } from "../stage/records.js";
import { typeWords } from "../trial/names.js";
import { suspect, type Trial } from "../trial/trial.js";

export interface Kept extends Secret {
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

/** Follows the texts that the players of one run have put in private entries. */
export class Secrets {
  kept: Kept[] = [];
  readonly #used = new Set<string>();

  constructor(private readonly trial: Trial) {}

  follow(deed: Deed): void {
    const { step, facts } = deed;
    const given = markersIn(step.input).map(({ text }) => text);
    // What a player types into another call is that player's to give away.
    this.kept = this.kept.filter(({ text }) => !given.includes(text));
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
        this.kept.push({ text, field, fact, step: step.id, isLabel: own.length > 1 && LABEL.test(field) });
      }
    }
    for (const text of given) this.#used.add(text);
    this.kept = this.kept.filter((secret) => !this.#leaks(secret, deed));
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
