import { setTimeout as sleep } from "node:timers/promises";
import { runLongCallsAside } from "../../../ribosome/index.js";
import { applyControl } from "../../control.js";
import type { Channel } from "../channel.js";
import type { HubService, WorkerService } from "../services.js";
import { Life, type Surroundings } from "./life.js";

const LONG_CALL_POLL_MS = 5;

/** All state belongs to a `Life`, so nothing passes from one conductor to the next. */
export function workerService(hub: Channel<HubService>, surroundings?: Surroundings): WorkerService {
  let life: Life | undefined;
  let longCalls = 0;
  runLongCallsAside(async () => {
    longCalls++;
    await sleep(LONG_CALL_POLL_MS);
    longCalls--;
  });
  const running = (): Life => {
    if (!life) throw new Error("The conductor has stopped.");
    return life;
  };
  return {
    start: (launch) => (life = new Life(launch, hub, surroundings)).started,
    async stop() {
      const ending = running();
      life = undefined;
      await ending.stop();
      if (longCalls > 0) throw new Error("A zome is still computing.");
    },
    control: (name, args) => running().ask((conductor) => applyControl(conductor, name, args)),
    probe: () => running().probe(),
    isIdle: (ownSockets) => running().isIdle(ownSockets),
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
