import test from "tape";
import { settingsOf } from "./options.js";

function withEnv(variables, options) {
  const before = process.env;
  process.env = variables;
  try {
    return settingsOf(options);
  } finally {
    process.env = before;
  }
}

test("variables fill in for options, and options win", (t) => {
  const variables = {
    FERMATA_BACKEND: "simulation",
    FERMATA_SEED: "7",
    FERMATA_ARCS: "3",
    TRYORAMA_LOG_LEVEL: "silly",
  };
  const { backend, backendOptions, node } = withEnv(variables);
  t.deepEqual(
    [backend, backendOptions.seed, backendOptions.logLevel, node.arcs],
    ["simulation", 7, "trace", { redundancy: 3 }],
  );
  t.equal(withEnv(variables, { seed: 0 }).backendOptions.seed, 0);
  t.equal(withEnv({ FERMATA_BACKEND: "" }).backend, "processes");
  t.end();
});

test("a drawn seed is the present time, unless the test itself names the simulation", (t) => {
  const earliestUs = Date.now() * 1000;
  t.ok(withEnv({ FERMATA_BACKEND: "simulation" }).backendOptions.seed >= earliestUs);
  t.ok(withEnv({}, { backend: "simulation" }).backendOptions.seed < 2 ** 31);
  t.end();
});

test("a bad value is shown, with what would do", (t) => {
  t.throws(
    () => withEnv({ FERMATA_BACKEND: "sim" }),
    /no backend 'sim'. Choose from: processes, simulation, holochain/,
  );
  t.throws(() => withEnv({ FERMATA_SEED: "1.5" }), /whole number, 0 or more, but it is '1.5'/);
  t.throws(() => withEnv({}, { timeout: "10s" }), /`timeout` must be a number of milliseconds/);
  t.throws(() => withEnv({}, { arcs: { redundancy: 0 } }), /`arcs` must be/);
  t.throws(() => withEnv({}, { line: "0.5" }), /no line '0.5'/);
  t.end();
});
