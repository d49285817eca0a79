import type { Node } from "../../backends/index.js";
import type { UiHost } from "../../ui/index.js";

const hostsOf = new WeakMap<Node, UiHost[]>();

export function watchPagesOf(node: Node, host: UiHost): void {
  hostsOf.set(node, [...(hostsOf.get(node) ?? []), host]);
}

/** A test cannot await the calls that a click sets off, so a wait on these nodes takes them into account. */
export class PageCalls {
  /** Whether the calls that the pages had begun have been answered. */
  areAnswered: boolean;
  /** Told when that becomes so. */
  readonly watchers = new Set<() => void>();
  readonly #hosts: UiHost[];

  constructor(nodes: Node[]) {
    this.#hosts = nodes.flatMap((node) => hostsOf.get(node) ?? []);
    this.areAnswered = this.#hosts.length === 0;
    if (this.areAnswered) return;
    void Promise.all(this.#hosts.map((host) => host.callsAnswered())).then(() => {
      this.areAnswered = true;
      for (const watcher of this.watchers) watcher();
    });
  }

  explain(): string {
    const calls = this.#hosts.flatMap(({ agent, openCalls }) =>
      [...new Set(openCalls)].map((fn) => `${agent.name}'s page has called ${fn}, and has had no answer.`),
    );
    return calls.join("\n") || "It was still waiting to hear whether a page has a call under way.";
  }
}
