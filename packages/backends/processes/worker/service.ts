import { applyControl } from "../../control.js";
import type { Channel } from "../channel.js";
import type { HubService, WorkerService } from "../services.js";
import { Life } from "./life.js";

/** All state belongs to a `Life`, so nothing passes from one conductor to the next. */
export function workerService(hub: Channel<HubService>): WorkerService {
  let life: Life | undefined;
  const running = (): Life => {
    if (!life) throw new Error("The conductor has stopped.");
    return life;
  };
  return {
    start: (launch) => (life = new Life(launch, hub)).started,
    async stop() {
      const ending = running();
      life = undefined;
      await ending.stop();
    },
    control: (name, args) => running().ask((conductor) => applyControl(conductor, name, args)),
    probe: () => running().probe(),
    locate: (node, peerUrl) => life?.post.locate(node, peerUrl),
    updatePeers: (peers) => life?.tell((conductor) => conductor.updatePeers(peers)),
    divert: (isOn) => life?.post.divert(isOn),
    deliver: (message) => life?.post.deliver(message),
    bounce: (message) => life?.post.bounce(message),
    watch: (isOn) => life?.watch(isOn),
    setClockOffset: (offsetMs) => life?.setClockOffset(offsetMs),
    flushLog: () => life?.flushLog(),
  };
}
