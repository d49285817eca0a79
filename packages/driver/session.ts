import {
  addAllAgentsToAllConductors,
  dhtSync,
  newServerUrl,
  signAsAgent,
  type Fault,
  type Filter,
  type Hold,
  type Scenario,
} from "../scenario/index.js";
import { coordinatorBundle, packApp, readDna } from "./bundles.js";
import { DrivenConductor } from "./driven-conductor.js";
import type { Link } from "./link.js";
import type { Request, RequestOf } from "./protocol.js";

/** Does in one scenario what one client asks. */
export class Session {
  readonly #conductors = new Map<string, DrivenConductor>();
  readonly #bootstrapUrls = new Map<string, URL>();
  readonly #faults: (Fault | Hold)[] = [];

  constructor(
    private readonly scenario: Scenario,
    private readonly link: Pick<Link, "send">,
  ) {}

  async handle(request: Exclude<Request, { type: "end" }>): Promise<unknown> {
    switch (request.type) {
      case "start":
        throw new Error("The driver has been started already. Start another for each test.");
      case "add_conductor":
        return this.#addConductor(request);
      case "start_up":
        return this.#named(request.conductor).startUp();
      case "shut_down":
        return void (await this.#named(request.conductor).conductor.shutDown());
      case "crash":
        return this.#named(request.conductor).conductor.crash();
      case "introduce":
        return addAllAgentsToAllConductors(request.conductors.map((name) => this.#named(name).conductor));
      case "read_dna":
        return readDna(request);
      case "pack_app":
        return packApp(request);
      case "update_coordinators": {
        const value = { cell_id: request.cell_id, source: { type: "bundle", value: coordinatorBundle(request.zomes) } };
        return this.#named(request.conductor).admin({ type: "update_coordinators", value });
      }
      case "admin":
        return this.#named(request.conductor).admin(request.request);
      case "app":
        return this.#named(request.conductor).app(request.app, request.request);
      case "call":
        return this.#named(request.conductor).call(request);
      case "sign":
        return signAsAgent([this.#named(request.conductor).conductor.node], request.agent, request.data);
      case "sync":
        return this.#sync(request);
      case "hold":
        return this.#keep(this.scenario.network.hold(filterOf(request)));
      case "wait_for_held":
        return (await this.#hold(request.fault).waitFor(request.count)).length;
      case "drop_held":
        return this.#hold(request.fault).drop();
      case "partition":
        return this.#keep(this.scenario.network.partition(...request.sides));
      case "heal": {
        const fault = this.#fault(request.fault);
        return "heal" in fault ? fault.heal() : fault.release();
      }
    }
  }

  async #addConductor(request: RequestOf<"add_conductor">): Promise<string> {
    const { bootstrap, publish, gossip, target_arc_factor: targetArcFactor } = request;
    const options = { targetArcFactor, bootstrapServerUrl: this.#bootstrapUrl(bootstrap), startup: false };
    const conductor = await this.scenario.addConductor(options);
    const { name, node } = conductor;
    const requestTimeoutMs = request.request_timeout_ms ?? node.settings.requestTimeoutMs;
    node.settings = { ...node.settings, publish, gossip, requestTimeoutMs };
    const onSignal = (app: string, bytes: Uint8Array): void =>
      this.link.send({ signal: { conductor: name, app, bytes } });
    this.#conductors.set(name, new DrivenConductor(conductor, onSignal));
    return name;
  }

  /** A client's name for a server may be a real address, so it is never used as one. */
  #bootstrapUrl(name: string | null): URL {
    if (name === null) return newServerUrl();
    const url = this.#bootstrapUrls.get(name) ?? newServerUrl();
    this.#bootstrapUrls.set(name, url);
    return url;
  }

  async #sync({ cells, timeout_ms }: RequestOf<"sync">): Promise<void> {
    const [dna, ...others] = cells.map(({ cell_id: [dna] }) => dna);
    if (others.some((other) => Buffer.compare(other, dna) !== 0))
      throw new Error("These cells are of different DNAs, so they can never hold the same data.");
    const members = cells.map(({ conductor, cell_id: [, agentPubKey] }) => {
      return { conductor: this.#named(conductor).conductor, agentPubKey };
    });
    await dhtSync(members, dna, undefined, timeout_ms);
  }

  #named(name: string): DrivenConductor {
    const found = this.#conductors.get(name);
    if (found) return found;
    throw new Error(`There is no conductor ${JSON.stringify(name)}. Use a name that add_conductor gave.`);
  }

  #keep(fault: Fault | Hold): number {
    return this.#faults.push(fault) - 1;
  }

  #fault(number: number): Fault | Hold {
    if (number < this.#faults.length) return this.#faults[number];
    throw new Error(`There is no fault ${number}. Use a number that hold or partition gave.`);
  }

  #hold(number: number): Hold {
    const fault = this.#fault(number);
    if ("waitFor" in fault) return fault;
    throw new Error(`Fault ${number} is a partition, which holds no messages.`);
  }
}

/** An empty list sets no condition. */
function filterOf({ from, to, kinds }: RequestOf<"hold">): Filter {
  return Object.fromEntries(Object.entries({ from, to, kind: kinds }).filter(([, names]) => names.length > 0));
}
