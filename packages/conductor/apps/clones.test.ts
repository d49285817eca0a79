import { attempt, host, probeApp, run } from "../../../fixtures/probe/probe.js";
import { failure, scenarioTest } from "../../../fixtures/raw-api.js";

const byId = (value) => ({ clone_cell_id: { type: "clone_id", value } });

scenarioTest("a clone is created, disabled, enabled and deleted", async (t, scenario) => {
  const { appWs, conductor, appId, cells } = await scenario.addPlayerWithApp(probeApp());
  const clone = await appWs.createCloneCell({ role_name: "probe", modifiers: { network_seed: "a" }, name: "first" });
  t.deepEqual([clone.clone_id, clone.name, clone.enabled], ["probe.0", "first", true]);
  t.deepEqual(clone.original_dna_hash, cells[0].cell_id[0]);
  const call = () => appWs.callZome({ cell_id: clone.cell_id, zome_name: "probe", fn_name: "run", payload: 1 });
  const remove = () => conductor.adminWs().deleteCloneCell({ app_id: appId, ...byId("probe.0") });
  t.equal(await call(), 1);

  await appWs.disableCloneCell(byId("probe.0"));
  await conductor.shutDown();
  await conductor.startUp();
  t.match(await failure(call()), /CellDisabled/);
  t.equal((await appWs.appInfo()).cell_info.probe[1].value.enabled, false);
  t.deepEqual(await appWs.enableCloneCell({ clone_cell_id: { type: "dna_hash", value: clone.cell_id[0] } }), clone);
  t.equal(await call(), 1);

  t.match(await failure(remove()), /CloneCellMustBeDisabledBeforeDeleting/);
  await appWs.disableCloneCell(byId("probe.0"));
  await remove();
  t.match(
    await failure(appWs.enableCloneCell(byId("probe.0"))),
    /CloneCellNotFound\(CloneId\(CloneId\("probe.0"\)\)\)/,
  );
  const next = await appWs.createCloneCell({ role_name: "probe", modifiers: { network_seed: "a" } });
  t.equal(next.clone_id, "probe.1", "an index is never used twice");
});

scenarioTest("clones that cannot be made are refused", async (t, scenario) => {
  const { appWs } = await scenario.addPlayerWithApp(probeApp({ cloneLimit: 2 }));
  const clone = (modifiers, role_name = "probe") => failure(appWs.createCloneCell({ role_name, modifiers }));
  t.match(await clone({}), /CloneCellError\("neither network_seed nor properties provided for clone cell"\)/);
  t.match(await clone({ network_seed: "a" }, "nope"), /RoleNameMissing\("nope"\)\)\nThe roles are "probe"\./);
  t.equal(await clone({ properties: { a: 1 } }), "It did not fail");
  t.match(await clone({ properties: { a: 1 } }), /DuplicateCellId/);
  const racing = await Promise.all([clone({ network_seed: "b" }), clone({ network_seed: "c" })]);
  t.equal(racing.filter((result) => /CloneLimitExceeded\(2, AppRolePrimary/.test(result)).length, 1);
});

scenarioTest("a zome clones its own cell, and gets refusals as errors that it can handle", async (t, scenario) => {
  const player = await scenario.addPlayerWithApp(probeApp({ cloneLimit: 1 }));
  const { cell_id } = player.cells[0];
  const create = (network_seed) =>
    host("create_clone_cell", {
      cell_id,
      modifiers: { network_seed, properties: null },
      membrane_proof: null,
      name: null,
    });
  t.equal((await run(player, create("a"))).clone_id, "probe.0");
  t.match(JSON.stringify(await run(player, attempt(create("b")))), /Clone limit of 1 exceeded for app role assignment/);
  await run(player, host("disable_clone_cell", byId("probe.0")));
  await run(player, host("delete_clone_cell", byId("probe.0")));
  t.equal((await player.appWs.appInfo()).cell_info.probe.length, 1);
});
