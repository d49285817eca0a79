import test from "tape";
import { probeWasm } from "../../fixtures/probe/probe.js";
import { casesOf } from "./cases/index.js";
import { USED } from "./harness/coverage.js";
import { assertCases } from "./suite.js";

// The variants of `AdminRequest` and `AppRequest` in a default build of each release.
const ADMIN = `add_admin_interfaces get_dna_definition update_coordinators install_app uninstall_app list_dnas
  generate_agent_pub_key list_cell_ids list_apps enable_app disable_app attach_app_interface list_app_interfaces dump_state
  dump_conductor_state dump_full_state dump_network_metrics dump_network_stats add_agent_info agent_info peer_meta_info
  grant_zome_call_capability revoke_zome_call_capability list_capability_grants delete_clone_cell storage_info
  issue_app_authentication_token revoke_app_authentication_token`;
const APP = `app_info agent_info peer_meta_info call_zome create_clone_cell disable_clone_cell enable_clone_cell
  dump_network_metrics dump_network_stats list_wasm_host_functions provide_memproofs enable_app`;
const REQUESTS = {
  0.6: { admin: `${ADMIN} graft_records`, app: APP },
  0.7: {
    admin: `${ADMIN} dump_op_timings grant_direct_signal_capability`,
    app: `${APP} dump_op_timings grant_direct_signal_capability send_direct_signal`,
  },
};

for (const line of ["0.6", "0.7"] as const) {
  test(`the simulation answers as Holochain ${line} does`, async (t) => {
    for (const used of Object.values(USED)) used.clear();
    await assertCases(t, casesOf(line), "simulation", line);

    const imports = WebAssembly.Module.imports(new WebAssembly.Module(probeWasm("coordinator", line)));
    const hostFunctions = imports.map(({ name }) => name.replace(/^__hc__|(?<!dna_info)_1$|_2$/g, ""));
    t.equal(hostFunctions.length, 52, "the probe imports every host function");
    const unused = (names, used) => names.filter((name) => !used.has(name));
    t.deepEqual(unused(hostFunctions, USED.hostFunctions), [], "every host function is in a case");
    for (const api of ["admin", "app"]) {
      t.deepEqual(unused(REQUESTS[line][api].split(/\s+/), USED[api]), [], `every ${api} request is in a case`);
    }
  });
}
