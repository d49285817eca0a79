import { setTimeout as sleep } from "node:timers/promises";
import { Recent } from "../../../protocol/index.js";
import { runLongCallsAside } from "../../../ribosome/index.js";
import { applyControl } from "../../control.js";
import type { Channel } from "../channel.js";
import type { HubService, WorkerService } from "../services.js";
import { RunningConductor, type Surroundings } from "./running-conductor.js";

const LONG_CALL_POLL_MS = 5;

/** All state belongs to a `RunningConductor`, so nothing passes from one conductor to the next. */
export function workerService(hub: Channel<HubService>, surroundings?: Surroundings): WorkerService {
  let current: RunningConductor | undefined;
  let longCalls = 0;
  runLongCallsAside(async () => {
    longCalls++;
    await sleep(LONG_CALL_POLL_MS);
    longCalls--;
  });
  const running = (): RunningConductor => {
    if (!current) throw new Error("The conductor has stopped.");
    return current;
  };
  return {
    start: (launch) => (current = new RunningConductor(launch, hub, surroundings)).started,
    async stop() {
      const ending = running();
      current = undefined;
      await ending.stop();
      // The next conductor has other keys, and the real clock other timestamps.
      Recent.forgetAll();
      if (longCalls > 0) throw new Error("A zome is still computing.");
    },
    control: (name, args) => running().ask((conductor) => applyControl(conductor, name, args)),
    probe: () => running().probe(),
    isIdle: (ownSockets) => running().isIdle(ownSockets),
    locate: (node, peerUrl) => current?.post.locate(node, peerUrl),
    updatePeers: (peers) => current?.tell((conductor) => conductor.updatePeers(peers)),
    divert: (isOn) => current?.post.divert(isOn),
    deliver: (message) => current?.post.deliver(message),
    bounce: (message) => current?.post.bounce(message),
    watch: (isOn) => current?.watch(isOn),
    setClockOffset: (offsetMs) => current?.setClockOffset(offsetMs),
    flushLog: () => current?.flushLog(),
  };
}
