import type { Scenario } from "../scenario/index.js";
import type { Link } from "./link.js";
import { paceUntilNews } from "./pace.js";
import { PROTOCOL_VERSION, readRequest, type Request } from "./protocol.js";
import { Session } from "./session.js";

/** A client's `end`, which has yet to be answered. */
export interface Ending {
  id: unknown;
  failure: string | null;
}

/** Answers `start`, and every request after it side by side. Resolves to undefined if the client goes without `end`. */
export async function serve(scenario: Scenario, link: Link, startId: unknown): Promise<Ending | undefined> {
  const { backend, seed } = scenario;
  const session = new Session(scenario, link);
  const open = new Set<Promise<void>>();
  link.send({ id: startId, ok: { protocol: PROTOCOL_VERSION, backend: backend.name, seed } });
  for (;;) {
    if (backend.clock.isVirtual) await paceUntilNews(scenario, link, open);
    const incoming = await link.take();
    if (!incoming) return undefined;
    const { id } = incoming;
    let request: Request;
    try {
      request = readRequest(incoming.request);
    } catch (error) {
      await link.answer(id, () => Promise.reject(error));
      continue;
    }
    if (request.type === "end") return { id, failure: request.failure };
    const work = session.handle(request);
    const answering: Promise<void> = link.answer(id, () => work).finally(() => open.delete(answering));
    open.add(answering);
  }
}
