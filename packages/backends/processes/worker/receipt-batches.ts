import type { Message } from "../../../network/index.js";

type ReceiptsMessage = Message & { body: { type: "receipts" } };

/** A zome that asks for its receipts sees one this much later at most. */
const LONGEST_WAIT_MS = 100;

/** Joins the receipts for one author, which would otherwise be half of all messages, and interrupt each of its calls. */
export class ReceiptBatches {
  readonly #waiting = new Map<string, ReceiptsMessage>();
  #timer: NodeJS.Timeout | undefined;

  constructor(private readonly send: (message: Message) => void) {}

  /** False for any other kind of message. */
  keep(message: Message): boolean {
    const { id, from, to, dna, body } = message;
    if (body.type !== "receipts") return false;
    const key = [dna, ...body.validators, to].join();
    const batch = this.#waiting.get(key);
    if (batch) for (const receipt of body.receipts) batch.body.receipts.push(receipt);
    else this.#waiting.set(key, { id, from, to, dna, body: { ...body, receipts: [...body.receipts] } });
    this.#timer ??= setTimeout(() => this.flush(), LONGEST_WAIT_MS);
    return true;
  }

  flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const batches = [...this.#waiting.values()];
    this.#waiting.clear();
    for (const batch of batches) this.send(batch);
  }
}
