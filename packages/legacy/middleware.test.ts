import test from "tape";
import { crud } from "../../scenarios/apps/crud.js";
import {
  callSync,
  combine,
  compose,
  Config,
  dumbWaiter,
  groupPlayersByMachine,
  localOnly,
  machinePerPlayer,
  Orchestrator,
  singleConductor,
} from "./index.js";

const config = Config.gen({ app: Config.dna(crud) });

async function runWith(middleware, scenario, options = { backend: "simulation" }) {
  const orchestrator = new Orchestrator({ middleware, ...options });
  orchestrator.registerScenario("scenario", scenario);
  const { errors } = await orchestrator.run();
  if (errors.length > 0) throw errors[0].error;
}

test("the first middleware is nearest to the scenario", async (t) => {
  for (const join of [combine, compose]) {
    const order = [];
    const named = (name) => (run, scenario) =>
      run(async (s) => {
        order.push(`before ${name}`);
        await scenario(s);
        order.push(`after ${name}`);
      });
    await runWith(join(named("a"), named("b")), () => order.push("scenario"));
    t.deepEqual(order, ["before b", "before a", "scenario", "after a", "after b"]);
  }
});

test("a user's middleware may use players before and after the scenario", (t) => {
  const withAlice = (run, scenario) =>
    run(async (s) => {
      const { alice } = await s.players({ alice: config }, true);
      const made = {};
      await scenario(Object.assign({}, s, { alice, made }));
      t.deepEqual(await alice.call("app", "crud", "read", made.Ok), { Ok: "inside" });
    });
  return runWith(combine(withAlice, localOnly), async ({ alice, made }) =>
    Object.assign(made, await alice.call("app", "crud", "create", "inside")),
  );
});

for (const [name, middleware, backend] of [
  ["before", combine(singleConductor, localOnly), "processes"],
  ["after", combine(localOnly, singleConductor), "simulation"],
]) {
  test(`singleConductor ${name} localOnly puts all players on one conductor`, (t) =>
    runWith(
      middleware,
      async (s) => {
        const { alice, bob } = await s.players({ alice: config, bob: config }, true);
        const { carol } = await s.players({ carol: config }, true);
        t.equal((await s.scenario()).conductors.length, 1);
        t.equal(new Set([alice, bob, carol].map((player) => String(player.info("app").agentAddress))).size, 3);

        const { Ok: hash } = await alice.call("app", "crud", "create", "shared");
        await s.consistency();
        await alice.kill();
        t.match(await alice.call("app", "crud", "read", hash).catch(String), /no conductor is running/);
        t.deepEqual(await bob.call("app", "crud", "read", hash), { Ok: "shared" }, "the others go on");
        await s.consistency();
        await alice.spawn();
        t.deepEqual(await alice.call("app", "crud", "read", hash), { Ok: "shared" });
      },
      { backend },
    ));
}

test("without hosts, groupPlayersByMachine uses one machine, whatever its form", async (t) => {
  const endpoints = ["ws://trycp.invalid:9000"];
  const forms = [groupPlayersByMachine, groupPlayersByMachine(), groupPlayersByMachine(endpoints, 2)];
  for (const middleware of [...forms, machinePerPlayer(endpoints)]) {
    await runWith(middleware, async (s) => {
      const players = await s.players([config, config, config], true);
      t.deepEqual(
        players.map(({ conductor }) => conductor.host),
        ["local", "local", "local"],
      );
    });
  }
  t.throws(() => groupPlayersByMachine(0), /must be 1 or more/);
});

for (const [name, middleware, expected] of [
  ["groupPlayersByMachine takes the hosts in turn", groupPlayersByMachine, ["east", "west", "east"]],
  ["or fills each first", groupPlayersByMachine(["ws://a.invalid", "ws://b.invalid"], 2), ["east", "east", "west"]],
  ["or takes those named", groupPlayersByMachine(["west"]), ["west", "west", "west"]],
  ["localOnly takes none of them", localOnly, ["local", "local", "local"]],
]) {
  test(name, (t) =>
    runWith(
      middleware,
      async (s) => {
        const { alice, bob, carol } = await s.players({ alice: config, bob: config, carol: config }, true);
        t.deepEqual(
          [alice, bob, carol].map(({ conductor }) => conductor.host),
          expected,
        );
      },
      { backend: "processes", hosts: ["east=local", "west=local"] },
    ),
  );
}

test("callSync waits for consistency after the call", (t) =>
  runWith(combine(callSync, localOnly), async (s) => {
    const { alice, bob } = await s.players({ alice: config, bob: config }, true);
    (await s.scenario()).network.delay({}, 100);
    const { Ok: hash } = await alice.callSync("app", "crud", "create", "synced");
    await alice.kill();
    t.deepEqual(await bob.call("app", "crud", "read", hash), { Ok: "synced" });
  }));

test("dumbWaiter waits a fixed time", (t) =>
  runWith(dumbWaiter(5000), async (s) => {
    const { clock } = await s.scenario();
    const start = clock.now();
    await s.consistency();
    t.equal(clock.now() - start, 5000);
  }));
