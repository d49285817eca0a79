import test from "tape";
import { logLevelsOf } from "./log-levels.js";

const INFO = { TRYORAMA_LOG_LEVEL: "info" };

for (const [env, conductor, zome, { option, backend = "processes" } = {}] of [
  [{}, undefined, undefined],
  [{ TRYORAMA_LOG_LEVEL: "Verbose" }, "debug", "debug"],
  [{ ...INFO, WASM_LOG: "debug" }, "info", "debug"],
  [{ TRYORAMA_LOG_LEVEL: "debug", WASM_LOG: "WARN" }, "debug", "warn"],
  [{ TRYORAMA_LOG_LEVEL: "error", WASM_LOG: "debug" }, "error", "error"],
  [{ WASM_LOG: "trace" }, undefined, "trace"],
  [{ WASM_LOG: "trace", RUST_LOG: "trace" }, undefined, undefined, { option: "silent" }],
  [{ ...INFO, WASM_LOG: "off" }, "info", undefined],
  [{ WASM_LOG: "[wasm_trace]=debug,holochain=error" }, undefined, "debug"],
  [{ WASM_LOG: "holochain::core=4, holochain=error,trace" }, undefined, "debug"],
  [{ WASM_LOG: "my_zome=debug,[other]=debug,=[" }, undefined, undefined],
  [{ WASM_LOG: "holochain" }, undefined, "trace"],
  [{ RUST_LOG: "warn,wasmer=error" }, "warn", undefined],
  [{ ...INFO, RUST_LOG: "info,holochain=error" }, "error", "info"],
  [{ WASM_LOG: "warn" }, "info", "info", { backend: "holochain" }],
]) {
  test(`${backend} logs with ${JSON.stringify({ ...env, option })}`, async (t) =>
    t.deepEqual(logLevelsOf(option, backend, env), { logLevel: conductor, zomeLogLevel: zome }));
}
