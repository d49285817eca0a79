import { randomBytes } from "node:crypto";
import { Rules, type NodeId } from "../../network/index.js";
import type { Backend, BackendOptions, NodeSettings } from "../backend.js";
import { RealClock } from "../real-clock.js";
import { UnsupportedError } from "../unsupported.js";
import { HolochainNode } from "./node.js";
import { Services } from "./services.js";

/** Real `holochain` binaries from PATH, which meet through a bootstrap and relay server of their own. */
export function holochainBackend(options: BackendOptions): Backend {
  const clock = new RealClock();
  const services = new Services(options);
  const nodes: HolochainNode[] = [];
  return {
    name: "holochain",
    seed: options.seed,
    clock,
    randomBytes: (length) => randomBytes(length),
    nodes,
    addNode(id: NodeId, settings: NodeSettings) {
      const node = new HolochainNode(id, settings, services, options);
      nodes.push(node);
      return node;
    },
    rules: new NoRules(),
    rulesChanged() {},
    delivered: async () => refuseRules(),
    onChange: () => () => {},
    run: (body) => Promise.race([body(), services.failure]),
    async close({ keepFiles }) {
      clock.close();
      await Promise.all(nodes.map((node) => node.close(keepFiles)));
      await services.close();
    },
  };
}

class NoRules extends Rules {
  constructor() {
    super({
      deliver: refuseRules,
      bounce: refuseRules,
      setTimer: refuseRules,
      chance: refuseRules,
      jitterMs: refuseRules,
    });
  }

  override add(): never {
    return refuseRules();
  }
}

function refuseRules(): never {
  throw new UnsupportedError("holochain", "hold, drop or delay messages", "processes");
}
