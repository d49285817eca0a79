import { pathCode, isPlain, propertyKey, stringLiteral, typeIdentifier, valueCode } from "../../shapes/index.js";
import { clipped } from "../../trace/index.js";
import { PLAYERS, type Name, type RecordPlace, type Source, type Step } from "../model/story.js";
import type { Subject } from "../model/subject.js";
import { hashIn, wordsIn } from "../model/values.js";

const LINE_WIDTH = 112;
/** About as long as `const name = await `. */
const BEFORE_CALL = 22;
const SENTENCE_LENGTH = 200;
const VERBS = /^(create|add|make|new|register|get|set|store|post)$/;
/** JavaScript's own words, and the names that a test has already. */
const TAKEN =
  "arguments await break case catch class const continue debugger default delete do else enum eval export extends false " +
  "finally for function if implements import in instanceof interface let new null package private protected public return " +
  "static super switch this throw true try typeof undefined var void while with yield app bundle isDeepStrictEqual setUpPlayers hasMovedOn secondCall whenSeen whenUnseen asBytes asText assert before call " +
  "cell dhtSync error everything failures forged hasSeen heard holds late meanwhile op ops options outcome players " +
  "runScenario scenario sent serialize setup sync test turned usual written alice bob carol dave mallory action item";

/** The statements of one scenario as they are being written, with the same in sentences. */
export class Script {
  readonly lines: string[] = [];
  readonly sentences: string[] = [];
  /** While data is held back, `dhtSync` would wait for ever. */
  isHolding = false;
  readonly #names = new Map<Name, string>();
  readonly #variables = new Map<string, string>();
  readonly #taken = new Set(TAKEN.split(" "));
  /** Those whose writes may not have reached everyone. */
  readonly #unsynced = new Set<Name | "anyone">();

  /** @param cheat The player who acts dishonestly, if he does nothing else. */
  constructor(
    private readonly subject: Subject,
    private readonly cheat?: Name,
  ) {}

  /** The statement that adds the players. It comes first, but is known last. */
  get opening(): string[] {
    if (!this.subject.isPlain) {
      const setup = this.subject.setup === undefined ? "" : ", setup";
      return [`const players = await setUpPlayers(scenario, app${setup});`, `const [${PLAYERS.join(", ")}] = players;`];
    }
    const names = [...this.#names.values()];
    const apps = `[${names.map(stringLiteral).join(", ")}].map((label) => ({ ...app, label }))`;
    return [`const players = await scenario.addPlayersWithApps(${apps});`, `const [${names.join(", ")}] = players;`];
  }

  /** Players are named in the order in which they come up, unless a set-up module tells them apart. */
  name(player: Name): string {
    if (!this.subject.isPlain) return player;
    const honest = [...this.#names.values()].filter((name) => name !== "mallory").length;
    if (!this.#names.has(player)) this.#names.set(player, player === this.cheat ? "mallory" : PLAYERS[honest]);
    return this.#names.get(player)!;
  }

  write(...lines: string[]): void {
    this.lines.push(...lines);
  }

  /** Takes a sentence without its full stop, in which the players have the names that the audit knows them by. */
  say(sentence: string, isOfOwnNames = false): void {
    const renamed = isOfOwnNames
      ? sentence
      : sentence.replace(/\b(alice|bob|carol|dave)\b/g, (name) => this.name(name as Name));
    this.sentences.push(`${clipped(renamed, SENTENCE_LENGTH)}.`);
  }

  /** A new variable for what the key stands for. */
  declare(key: string, wish: string): string {
    const words = wordsIn(wish).filter((word, at, all) => at > 0 || all.length === 1 || !VERBS.test(word));
    const stem = typeIdentifier(words.join(" ") || "value").replace(/^./, (letter) => letter.toLowerCase());
    let name = stem;
    for (let number = 2; this.#taken.has(name); number++) name = stem + number;
    this.#taken.add(name);
    this.#variables.set(key, name);
    return name;
  }

  result(step: number): string {
    return this.#variables.get(`result ${step}`)!;
  }

  record(place: RecordPlace): string {
    return this.#variables.get(keyOfPlace(place))!;
  }

  /** The argument that tells a player's cells apart, with its comma, if it has several. */
  cell(player: Name, role: string, before = ""): string {
    return this.subject.roles.length === 1
      ? ""
      : `${before}${this.name(player)}.namedCells.get(${stringLiteral(role)})`;
  }

  wrote(player: Name, effect: Step["effect"]): void {
    if (effect !== "reads") this.#unsynced.add(effect === "echoes" ? "anyone" : player);
  }

  /** Lets all data arrive, unless only this player has written since it last did. */
  sync(player?: Name): void {
    if ([...this.#unsynced].every((writer) => writer === player)) return;
    this.#unsynced.clear();
    this.write(this.isHolding ? "await scenario.clock.sleep(1000);" : "await sync(players);");
  }

  /** The expression that makes a step's call. A long payload takes several lines. */
  call(step: Step, player = step.player): string {
    const { role, zome, name } = step.fn;
    const names = [...(this.subject.roles.length > 1 ? [role] : []), zome, name].map(stringLiteral);
    const start = `call(${[this.name(player), ...names].join(", ")}`;
    return step.input === null ? `${start})` : `${start}, ${this.payload(step, start.length + BEFORE_CALL)})`;
  }

  sayCall(step: Step, circumstance = "", player = step.player): void {
    const shown = step.input === null ? "" : clipped(this.payload(step, -Infinity), 120);
    this.say(
      `${this.name(player)} ${step.fn.name === "init" ? "opens the app" : `calls ${step.fn.name}(${shown})`}${circumstance}`,
      true,
    );
  }

  payload({ input, slots }: Step, column: number): string {
    const codeOf = (value: unknown, prefix: string[]): string =>
      valueCode(value, (part, path) => {
        const slot = slots.find((one) => one.path.join("\0") === [...prefix, ...path].join("\0"));
        if (!slot) return literalHash(part);
        return slot.convert ? `${slot.convert}(${this.#source(slot.source)})` : this.#source(slot.source);
      });
    if (!isPlain(input) || Object.keys(input).length === 0) return codeOf(input, []);
    const fields = Object.entries(input).map(([key, value]) => `${propertyKey(key)}: ${codeOf(value, [key])}`);
    return objectCode(fields, column);
  }

  /** Looks up what a step wrote and what it made players hear, where later statements need it. */
  fetch(sources: Source[]): void {
    for (const source of sources) {
      if (source.of !== "record" && source.of !== "signal") continue;
      const key = source.of === "record" ? keyOfPlace(source.place) : keyOfSignal(source);
      if (this.#variables.has(key)) continue;
      this.sync(source.of === "record" ? source.place.player : undefined);
      if (source.of === "record")
        this.write(`const ${this.declare(key, `${source.place.label} record`)} = ${this.#lookUp(source.place)};`);
      else
        this.write(
          `const ${this.declare(key, "signal")} = ${this.name(source.player)}.signals.received.at(-${source.back}).payload;`,
        );
    }
  }

  #lookUp({ player, role, action, type, back }: RecordPlace): string {
    const own =
      type &&
      (action === "CreateLink"
        ? ["item.zomeIndex", "item.linkType"]
        : ["item.entryType.zomeIndex", "item.entryType.entryIndex"]);
    const hasZomes = this.subject.types.some((one) => one.role === role && one.zomeIndex > 0);
    const tests = [
      `item.type === ${stringLiteral(action)}`,
      ...(own && hasZomes ? [`${own[0]} === ${type.zomeIndex}`] : []),
      ...(own ? [`${own[1]} === ${type.index}`] : []),
    ].join(" && ");
    const chain = `(await ${this.name(player)}.chain(${this.cell(player, role)}))`;
    return back === 1 ? `${chain}.findLast((item) => ${tests})` : `${chain}.filter((item) => ${tests}).at(-${back})`;
  }

  #source(source: Source): string {
    switch (source.of) {
      case "key":
        return `${this.name(source.player)}.agentPubKey`;
      case "dna":
        return `players[0].namedCells.get(${stringLiteral(source.role)}).cell_id[0]`;
      case "result":
        return this.result(source.step) + pathCode(source.path);
      case "signal":
        return this.#variables.get(keyOfSignal(source)) + pathCode(source.path);
      case "record":
        return this.record(source.place) + pathCode(source.path);
    }
  }
}

export function literalHash(value: unknown): string | undefined {
  const hash = typeof value === "string" ? undefined : hashIn(value);
  return hash && `asBytes(${stringLiteral(hash)})`;
}

function keyOfPlace({ step, player, role, action, type, back }: RecordPlace): string {
  return `record ${step} ${player} ${role} ${action} ${type?.zomeIndex} ${type?.index} ${back}`;
}

function keyOfSignal({ step, player, back }: Extract<Source, { of: "signal" }>): string {
  return `signal ${step} ${player} ${back}`;
}

/** An object as code, on one line if that fits after so many columns, and otherwise with a line for each field. */
export function objectCode(fields: string[], column: number): string {
  const line = `{ ${fields.join(", ")} }`;
  if (column + line.length <= LINE_WIDTH && !line.includes("\n")) return line;
  return ["{", ...fields.map((field) => `  ${field.replaceAll("\n", "\n  ")},`), "}"].join("\n");
}

export function indented(lines: string[]): string[] {
  return lines.flatMap((line) => line.split("\n")).map((line) => line && `  ${line}`);
}
