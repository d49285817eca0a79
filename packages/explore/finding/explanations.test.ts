import assert from "node:assert/strict";
import test from "tape";
import { forum } from "../../../fixtures/typescript/forum.js";
import { ledger } from "../../../fixtures/typescript/ledger.js";
import { dhtSync, explore, runScenario, Snapshot } from "../../index.js";

/** The finding of a scenario in which alice has made one post, and all are in sync. */
function findingOf(rest) {
  const body = async (scenario) => {
    const players = await scenario.addPlayersWithSameApp(forum, 2);
    const [alice, bob] = players.map((player) => forum.as(player));
    const sync = () => dhtSync(players, players[0].cells[0].cell_id[0]);
    const first = await alice.post("first");
    await sync();
    await rest({ scenario, players, alice, bob, sync, first });
  };
  return explore(body, { seed: 1, runs: 50, progress: false }).catch((error) => error);
}

const MISSES = {
  "get_links missed the link from an anchor to the Post record, which alice's post had made": async ({
    alice,
    bob,
  }) => {
    await alice.post("second");
    assert.equal((await bob.list("skip")).length, 2);
  },
  "get_links missed the delete of the link from an anchor to the Post record, which alice's unlist had made": async ({
    alice,
    bob,
  }) => {
    await alice.unlist();
    assert.equal((await bob.list("skip")).length, 0);
  },
  "get_details missed the Post update, which alice's edit had made": async ({ alice, bob, first }) => {
    await alice.edit({ hash: first, text: "edited" });
    assert.equal(await bob.changes(first), 1);
  },
  "get_details missed the delete of the Post record, which alice's remove had made": async ({ alice, bob, first }) => {
    await alice.remove(first);
    assert.equal(await bob.changes(first), 1);
  },
};

for (const [told, rest] of Object.entries(MISSES)) {
  test(`bob's ${told}`, async (t) => {
    const { explanation, blame } = await findingOf(rest);
    t.equal(explanation[0].replace(/^in \w+, bob's /, ""), told);
    t.equal(blame, "test");
    t.match(explanation[2], /^The test lacks a sync: .* Put a dhtSync between it and "alice \w+/);
  });
}

test("a miss and a signal that the failure does not depend on are left out", async (t) => {
  const { explanation, blame } = await findingOf(async ({ players, alice, bob }) => {
    const hash = await alice.post("second");
    await alice.setTopic({ text: "topic", keepsOld: true });
    await alice.announce({ hash, to: players[1].agentPubKey });
    await bob.topic();
    assert.ok(await bob.read(hash));
  });
  t.equal(explanation[0], "in read, bob's get missed the Post record, which alice's post had made");
  t.doesNotMatch(explanation.join("\n"), /signal|topic|link/i);
  t.equal(blame, "test");
});

const FAULTS = {
  "announces a record that cannot be read yet": async ({ players, alice, bob }) => {
    await alice.announce({ hash: await alice.post("second"), to: players[1].agentPubKey });
    assert.ok(await bob.read((await players[1].signals.next()).payload));
  },
  "bob's list copes with having none of that data or all of it, but not a part": async ({ alice, bob }) => {
    await alice.post("second");
    await bob.list("fail");
  },
  "bob's list panics": async ({ alice, bob }) => {
    await alice.post("second");
    await bob.list("panic");
  },
  "bob's sit decides what to write by what it can see": async ({ alice, bob }) => {
    await alice.sit("refuse");
    await assert.rejects(bob.sit("refuse"));
  },
};

for (const [told, rest] of Object.entries(FAULTS)) {
  test(`the app is blamed: ${told}`, async (t) => {
    const { explanation, blame } = await findingOf(rest);
    t.equal(blame, "app");
    t.match(explanation.at(-1), new RegExp(told));
  });
}

test("a long history and a long wait do not keep search from the one read that matters", async (t) => {
  const { runs } = await findingOf(async ({ scenario, alice, bob, sync }) => {
    for (let count = 0; count < 10; count++) await alice.setTopic({ text: `topic ${count}`, keepsOld: true });
    await scenario.clock.sleep(600_000);
    await alice.post("second");
    await bob.list("fail");
    await sync();
  });
  t.ok(runs <= 12, `it takes ${runs} runs`);
});

test("a miss that the calm run has too is left out, also from a call that only the failing run makes", async (t) => {
  const { explanation } = await findingOf(async ({ players, alice, bob }) => {
    await players[0].conductor.pause("publishing");
    await alice.post("never published");
    await bob.hashes();
    const startMs = Date.now();
    await bob.list("skip");
    if (Date.now() - startMs < 40) return;
    await bob.hashes();
    assert.fail("The list was slow");
  });
  t.match(explanation[0], /^1\. /);
  t.deepEqual(
    explanation.filter((line) => line.includes("missed")),
    [],
  );
});

test("search never has an author answer without a record that it holds", async (t) => {
  const scenario = { line: "0.7.1" };
  const settled = await Snapshot.take((made) => made.addPlayersWithSameApp(ledger, 2).then(() => null), scenario);
  const body = async (run) => {
    const [alice, bob] = (await settled.fork(run)).players;
    await ledger.as(bob).mustGet(await ledger.as(alice).write("new"));
  };
  const { runs } = await explore(body, { seed: 1, runs: 60, progress: false, scenario });
  t.equal(runs, 60);
});

test("a failure that only some seeds give says so, and names one", async (t) => {
  const isLucky = ([alice, bob]) => Buffer.compare(alice.agentPubKey, bob.agentPubKey) < 0;
  let usual;
  const body = async (scenario) => {
    const outcome = isLucky(await scenario.addPlayersWithSameApp(forum, 2));
    assert.equal(outcome, (usual ??= outcome));
  };
  const { message } = await explore(body, { seed: 1, runs: 20, progress: false }).catch((error) => error);
  const [, seed] = /random numbers: it fails with those of seed (\d+), and passes with those of seed 1\./.exec(message);
  const again = await runScenario(body, true, { backend: "simulation", seed: Number(seed) }).catch((error) => error);
  t.equal(again?.code, "ERR_ASSERTION");
});
