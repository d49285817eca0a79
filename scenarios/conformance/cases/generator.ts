import * as p from "../../../fixtures/probe/probe.js";
import type { Agent, Hash } from "../harness/agent.js";
import { madeUp, sha } from "../harness/bytes.js";
import { ApiError } from "../harness/connection.js";
import { entryDetails, liveEntry } from "./defined-reads.js";

const TAGS = ["", "a", "ab", "b"];

type Step = [description: string, script: p.Script, keptIn?: Hash[]];

/**
 * A seeded run of calls by several agents on a few contents and bases, so that they often meet. In a round one agent
 * makes a call of several writes, reading as it goes; once that has spread, the agents read.
 */
export class Sequence {
  /** Each step's description, with its answer. */
  readonly transcript: Record<string, unknown> = {};
  readonly #records: Hash[] = [];
  readonly #secrets: Hash[] = [];
  readonly #links: Hash[] = [];
  #draws = 0;

  constructor(
    readonly seed: number,
    private readonly agents: Agent[],
  ) {}

  async write(): Promise<void> {
    const steps = Array.from({ length: 2 + this.#below(4) }, () => this.#writeStep());
    steps.splice(1 + this.#below(steps.length), 0, this.#readStep());
    if (this.#below(12) === 0) steps.push(["fail", p.fail("on purpose")]);
    if (this.#below(12) === 0) steps.push(["create an invalid entry", p.create(p.validatedBy({ Invalid: "never" }))]);
    await this.#call(this.#oneOf(this.agents), steps);
  }

  async read(): Promise<void> {
    for (const agent of this.agents) await this.#call(agent, [this.#readStep(), this.#readStep()]);
  }

  async #call(agent: Agent, steps: Step[]): Promise<void> {
    const note = (description: string, answer: unknown): void => {
      this.transcript[`${Object.keys(this.transcript).length + 1}. ${agent.name}: ${description}`] = answer;
    };
    try {
      const answers = await agent.run<Hash[]>(steps.map(([, script]) => script));
      for (const [index, [description, , keptIn]] of steps.entries()) {
        note(description, answers[index]);
        keptIn?.push(answers[index]);
      }
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      note(steps.map(([description]) => description).join(", "), error.message);
    }
  }

  #writeStep(): Step {
    const content = this.#content();
    const kind = this.#oneOf([
      "create",
      "create",
      "update",
      "update",
      "delete",
      "link",
      "link",
      "link",
      "unlink",
      "unlink",
    ]);
    if (kind === "unlink" && this.#links.length > 0) {
      const index = this.#below(this.#links.length);
      return [`delete link ${index}`, p.deleteLink(this.#links[index])];
    }
    if (kind === "link" || kind === "unlink") {
      const [[name, base], tag, type] = [this.#base(), this.#oneOf(TAGS), this.#below(2)];
      return [
        `link ${name}, type ${type}, tag "${tag}"`,
        p.createLink(base, p.entryHash(content), { tag, type }),
        this.#links,
      ];
    }
    // Private and public entries never share a content here; cases of their own cover that.
    const isSecret = this.#secrets.length > 0 && this.#below(4) === 0;
    const [name, actions, fresh] = isSecret
      ? ["secret", this.#secrets, `${content}!`]
      : ["record", this.#records, content];
    if (kind === "create" || actions.length === 0) {
      const type = this.#oneOf(["note", "note", "note", "secret"] as const);
      if (type === "secret") return [`create secret ${content}!`, p.create(`${content}!`, { type }), this.#secrets];
      return [`create note ${content}`, p.create(content), this.#records];
    }
    const index = this.#below(actions.length);
    if (kind === "delete") return [`delete ${name} ${index}`, p.remove(actions[index])];
    return [`update ${name} ${index} to ${fresh}`, p.update(actions[index], fresh), actions];
  }

  #readStep(): Step {
    const strategy = this.#oneOf(["Network", "Network", "Local"] as const);
    const kind = this.#oneOf([
      "get",
      "get",
      "get_details",
      "get_details",
      "get_links",
      "get_links",
      "get_links_details",
      "count_links",
    ]);
    if (kind === "get" || kind === "get_details") {
      const [name, hash] = this.#address();
      const [get, details] = name.startsWith("entry") ? [liveEntry, entryDetails] : [p.get, p.getDetails];
      return [`${kind} ${name}, ${strategy}`, (kind === "get" ? get : details)(hash, strategy)];
    }
    const [name, base] = this.#base();
    const filter = this.#oneOf<p.LinkFilter>([{}, {}, { tag_prefix: "a" }, { link_type: { Types: [[0, [1]]] } }]);
    const description = `${kind} ${name} ${JSON.stringify(filter)}`;
    if (kind === "count_links") return [description, p.countLinks(base, filter)];
    const hashes = p.each(p.getLinks(base, filter, strategy), p.at(p.item, "create_link_hash"));
    return [`${description}, ${strategy}`, kind === "get_links" ? hashes : p.getLinkDetails(base, filter, strategy)];
  }

  #address(): [string, p.Script] {
    const isSecret = this.#below(4) === 0;
    const [name, actions] = isSecret ? ["secret", this.#secrets] : ["record", this.#records];
    const index = this.#below(2 * actions.length + 1);
    const content = this.#content() + (isSecret ? "!" : "");
    return index < actions.length ? [`${name} ${index}`, actions[index]] : [`entry ${content}`, p.entryHash(content)];
  }

  #base(): [string, p.Script] {
    const number = this.#below(3) === 0 ? 1 : 0;
    return [`base ${number}`, madeUp(number === 0 ? "entry" : "action", String(this.seed))];
  }

  #content(): string {
    return `${this.seed}${this.#oneOf(["x", "y", "z"])}`;
  }

  #oneOf<Choice>(choices: readonly Choice[]): Choice {
    return choices[this.#below(choices.length)];
  }

  #below(limit: number): number {
    return sha(256, `${this.seed} ${this.#draws++}`).readUInt32BE() % limit;
  }
}
