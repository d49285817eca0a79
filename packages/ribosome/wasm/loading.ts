import { behaviourOf, codecFor, type GuestCodec, type Line } from "../../protocol/index.js";
import type { GuestLimits } from "../limits.js";
import { buildFailure, wasmerText } from "./failures.js";
import type { Guest } from "./instrument.js";
import { type LinkFault, linkFault } from "./linking.js";
import { GuestModule } from "./module.js";

/**
 * One WASM on its way to running, in Holochain's two steps. It is compiled as soon as anything is asked of it, and
 * linked only when one of its functions is to run, so a zome that cannot be linked does not harm its neighbours.
 */
export class ZomeLoader {
  readonly codec: GuestCodec;
  private code!: GuestModule | (() => Guest);
  private isLinked = false;

  constructor(
    private readonly line: Line,
    readonly limits: GuestLimits,
  ) {
    this.codec = codecFor(line).guest;
  }

  offer(prepare: () => Guest): void {
    if (!(this.code instanceof GuestModule)) this.code = prepare;
  }

  compiled(zome: string): GuestModule {
    if (this.code instanceof GuestModule) return this.code;
    const prepare = this.code;
    try {
      return (this.code = new GuestModule(() => this.allowed(prepare()), this.limits));
    } catch (error) {
      const { message } = error as Error;
      throw buildFailure(
        this.codec,
        `Validation error: ${message}`,
        `The WASM of zome ${zome} cannot be loaded: ${message}.`,
      );
    }
  }

  linked(zome: string): GuestModule {
    const module = this.compiled(zome);
    if (this.isLinked) return module;
    const fault = linkFault(module.layout.outline, this.line) ?? startFault(module);
    if (fault) throw buildFailure(this.codec, fault.namesZome ? `${zome}: ${fault.text}` : fault.text, fault.help);
    this.isLinked = true;
    return module;
  }

  private allowed(guest: Guest): Guest {
    const refused = guest.features.find((feature) => !behaviourOf(this.line).laterWasmFeatures.includes(feature));
    if (refused) throw new Error(`it uses ${refused}, which Holochain ${this.line} does not allow`);
    return guest;
  }
}

function startFault(module: GuestModule): LinkFault | null {
  try {
    return module.withInstance(() => null);
  } catch (error) {
    return {
      text: `RuntimeError: ${wasmerText((error as Error).message)}`,
      help: "The zome trapped as it started.",
      namesZome: true,
    };
  }
}
