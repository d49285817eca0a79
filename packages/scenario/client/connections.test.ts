import * as client from "@holochain/client";
import test from "tape";
import { Connections } from "./connections.js";

test("an answer after the deadline is a time-out, even if it is read before the timer runs", async (t) => {
  let nowUs = 0;
  const clock = { nowUs: () => nowUs, setTimer: () => () => {} };
  const connections = new Connections(client, { clock }, { isRunning: true }, 10);
  const answeringAfter = (delayUs) => ({
    async request() {
      nowUs += delayUs;
      return { type: "ok", value: "answer" };
    },
  });
  t.equal(await connections.request(answeringAfter(10_000), "app_info", null), "answer");
  t.match(
    await connections.request(answeringAfter(10_001), "app_info", null).catch(String),
    /timed out in 10 ms: app_info/,
  );
});
