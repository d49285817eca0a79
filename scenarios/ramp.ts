// A call that waits for a peer before it commits fails if another commit gets in between. How fast can alice write?
import { runScenario } from "fermata-holochain";
import { parameterizedStages, periodically } from "fermata-holochain/stress";
import test from "tape";
import { chatroom, writeNoteAndPing } from "../fixtures/chatroom/chatroom.js";

test("a ramp halves its period until a call fails", (t) =>
  runScenario(
    async (scenario) => {
      scenario.network.delay({}, 40);

      const { args, error, stages } = await parameterizedStages({
        init: () => scenario.addPlayersWithSameApp(chatroom, 2),
        parameters: { period: (stage) => 400 / 2 ** stage },
        limits: { failedCalls: 0 },
        async stage([alice, bob], { period }) {
          await periodically({ duration: 800, period }, (count) =>
            writeNoteAndPing(alice, `note ${count}`, bob.agentPubKey).catch(() => "counted as failed"),
          );
          return [alice, bob];
        },
      });

      t.deepEqual(args, { period: 50 }, "it breaks at the first period below the round trip of 80 ms");
      t.match(String(error), /The limit on failedCalls is 0/);
      t.equal(stages[2].callsPerSecond, 10, "the stage before kept up");
    },
    true,
    { backend: "simulation" },
  ));
