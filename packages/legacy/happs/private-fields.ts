// Fields that are private in Tryorama, and that suites reach for all the same. They have no types, as they had none there.
import { Conductor } from "../../scenario/index.js";
import { addMethods } from "./add-methods.js";

type PrivateFields = Partial<Record<"conductorDir" | "timeout" | "_adminWs" | "conductorProcess", unknown>>;

addMethods<Conductor & PrivateFields>(Conductor.prototype, {
  get conductorDir() {
    return this.getTmpDirectory();
  },
  get timeout() {
    return this.connected.timeoutMs;
  },
  get _adminWs() {
    return this.isRunning ? this.adminWs() : undefined;
  },
  get conductorProcess() {
    return this.isRunning ? processOf(this) : undefined;
  },
});

/** A conductor's process may serve other scenarios afterwards, or not exist, so only this much of it is given. */
function processOf(conductor: Conductor): object {
  const kill = (signal: string | number = "SIGTERM"): boolean => {
    if (signal === "SIGKILL" || signal === 9) void conductor.crash();
    else if (["SIGTERM", "SIGINT", 15, 2].includes(signal)) void conductor.shutDown();
    else refuse(`kill(${JSON.stringify(signal)})`);
    return true;
  };
  const lacking = ["stdin", "stdout", "stderr", "on", "once", "addListener"].map((name) => [
    name,
    { get: () => refuse(name) },
  ]);
  return Object.defineProperties({ pid: conductor.pid, kill }, Object.fromEntries(lacking));
}

function refuse(what: string): never {
  throw new Error(
    `conductorProcess.${what} is not supported. Use conductor.shutDown(), crash() or goOffline(). ` +
      "For what zomes log, use the option logLevel or scenario.events().",
  );
}
