// An order is shipped by a function that runs once, a moment later, and a restart forgets such functions.
// The fix: whoever finds the order unshipped schedules it again.
import type { Scenario } from "fermata-holochain";
import { defineZome } from "fermata-holochain/hdk";
import { z } from "zod";

export const faults = { crashes: true };

const shop = defineZome({
  name: "shop",
  module: import.meta.url,
  entries: { order: { shape: z.string() }, shipment: { shape: z.string() } },
  scheduled: {
    ship: async (hdk) => void (await hdk.create("shipment", "on its way")),
  },
  functions: {
    async order(hdk) {
      await hdk.create("order", "a lamp");
      hdk.schedule("ship");
    },
    async track(hdk, reminds: boolean) {
      const isShipped = (await hdk.query({ type: "shipment" })).length > 0;
      if (!isShipped && reminds) hdk.schedule("ship");
      return isShipped;
    },
  },
});

const orderAndTrack = (reminds: boolean) => async (scenario: Scenario) => {
  const alice = await scenario.addPlayerWithApp(shop);
  await shop.as(alice).order();
  await scenario.eventually(() => shop.as(alice).track(reminds), { what: "the shipment", timeoutMs: 10_000 });
};

export default orderAndTrack(false);
export const fixed = orderAndTrack(true);
