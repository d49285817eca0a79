// Lists the tests that search cannot run again, since their conductors belong to no `runScenario`.
import { currentTestName } from "../../platform/index.js";
import { World } from "../../scenario/index.js";
import { callSite } from "../../trace/index.js";
import { beginCase } from "./case.js";
import { enclosingWatch } from "./obstacles.js";
import { reporterFor } from "./report.js";
import { suiteWish } from "./wish.js";

World.onNew = (world) => {
  if (!suiteWish() || process.env.FERMATA_REPLAY || enclosingWatch()) return;
  const site = callSite();
  const listed = new Set<string | undefined>();
  const maker = world.owner ? "`new Scenario()`" : "`createConductor`";
  const reason = `Its conductors come from ${maker}, and only the function of a \`runScenario\` can be run again.`;
  const list = (): void => {
    const name = currentTestName();
    if (world.owner?.hasBody || listed.has(name)) return;
    listed.add(name);
    reporterFor(beginCase(site))({ status: "not searched", runs: 1, reason });
  };
  // Whether it has a body is known once the scenario has been constructed.
  queueMicrotask(() => {
    if (world.owner?.hasBody) return;
    world.moments.onCallEnded(list);
    world.onClose(() => void (listed.size === 0 && world.nodes.length > 0 && list()));
  });
};
