import test from "tape";
import { Workbench } from "../../../fixtures/workbench.js";

/** For each interval of gossip, whether a round began. A peer publishes in the first `busyCount` of them. */
async function rounds(gossipPatience, busyCount) {
  const bench = await Workbench.start({ config: { gossip: true, gossipPatience } });
  const peer = await bench.meet("bob");
  await bench.advance(0);
  let began = "";
  for (let interval = 0; interval <= busyCount; interval++) {
    bench.take("gossip-summary");
    if (interval < busyCount) await bench.publish(peer.create(`note ${interval}`));
    await bench.advance(100);
    began += bench.take("gossip-summary").length > 0 ? "x" : "-";
  }
  return began;
}

test("patient gossip waits for publishing to pause, but not for ever", async (t) => {
  t.match(await rounds(undefined, 4), /^xxxx/);
  t.equal(await rounds(3, 2), "--x");
  t.equal(await rounds(3, 6), "---x--x");
});
