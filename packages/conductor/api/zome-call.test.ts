import { createHash } from "node:crypto";
import { decode, encode } from "@msgpack/msgpack";
import { chatroom } from "../../../fixtures/chatroom/chatroom.js";
import { ask, failure, scenarioTest } from "../../../fixtures/raw-api.js";
import { agentKeyOf, hashToBytes, sign } from "../../protocol/index.js";

const SEED = new Uint8Array(32).fill(7);
const SIGNER = hashToBytes(agentKeyOf(SEED));
const MINUTE_US = 60e6;

async function setUp(scenario) {
  const player = await scenario.addPlayerWithApp(chatroom);
  const { cell_id } = player.cells[0];
  const functions = { type: "listed", value: [["chatroom", "noop"]] };
  const cap_secret = await player.conductor.adminWs().grantSigningKey(cell_id, functions, SIGNER);
  const signed = (changes = {}, lifeUs = MINUTE_US) => {
    const { backend } = scenario;
    const call = {
      cell_id,
      zome_name: "chatroom",
      fn_name: "noop",
      payload: encode(null),
      provenance: SIGNER,
      cap_secret,
    };
    const bytes = encode({
      ...call,
      nonce: backend.randomBytes(32),
      expires_at: backend.clock.nowUs() + lifeUs,
      ...changes,
    });
    return { bytes, signature: sign(SEED, createHash("sha512").update(bytes).digest()) };
  };
  return { player, cell_id, signed, send: (call) => ask<Uint8Array>(player.appWs, "call_zome", call) };
}

scenarioTest("a call needs a true signature, a fresh nonce and a near expiry", async (t, scenario) => {
  const { player, signed, send } = await setUp(scenario);
  const call = signed();
  t.equal(decode(await send(call)), null);
  const reason = (text) =>
    new RegExp(
      `^zome_call_unauthorized: Call was not authorized with reason ${text}, cap secret Some\\([0-9a-f]{128}\\) to call the function \\w+ in zome chatroom`,
    );
  t.match(await failure(send(call)), reason('BadNonce\\("Duplicate"\\)'));
  t.match(await failure(send(signed({}, -1))), reason('BadNonce\\("Expired"\\)'));
  t.match(await failure(send(signed({}, 51 * MINUTE_US))), reason('BadNonce\\("Future"\\)'));
  t.equal(decode(await send(signed({}, 49 * MINUTE_US))), null);
  t.match(await failure(send(signed({ fn_name: "get_all_rooms" }))), reason("BadCapGrant"));
  t.match(
    await failure(send({ ...signed(), signature: call.signature })),
    /^zome_call_authentication_failed: Authentication failure. Bad signature [0-9a-f]{128} by provenance AgentPubKey\(uhCAk/,
  );
  t.match(
    await failure(send(signed({ nonce: null }))),
    /^internal_error: Serialization error while using a InterfaceApi/,
  );

  await player.conductor.shutDown();
  await player.conductor.startUp();
  t.match(await failure(send(call)), reason('BadNonce\\("Duplicate"\\)'), "also after a restart");
});

scenarioTest("a grant is listed without its secret, and stops working when revoked", async (t, scenario) => {
  const { player, cell_id, signed, send } = await setUp(scenario);
  const admin = player.conductor.adminWs();
  const list = async (include_revoked) =>
    (await admin.listCapabilityGrants({ installed_app_id: player.appId, include_revoked }))[0][1].filter(
      ({ cap_grant }) => cap_grant.functions.value?.length === 1,
    );
  const [{ cap_grant, action_hash, revoked_at }] = await list(true);
  t.deepEqual(await list(false), [], "Holochain 0.6 lists none without include_revoked");
  t.deepEqual(Object.keys(cap_grant.access), ["access_type", "assignees"]);
  t.equal(revoked_at, null);

  await admin.revokeZomeCallCapability({ cell_id, action_hash });
  t.match(await failure(send(signed())), /BadCapGrant/);
  t.equal(typeof (await list(true))[0].revoked_at, "number");
  action_hash[10] ^= 1;
  t.match(await failure(admin.revokeZomeCallCapability({ cell_id, action_hash })), /Other: No cap grant found/);
});

scenarioTest("a call to a missing or disabled cell says which", async (t, scenario) => {
  const { player, cell_id, signed, send } = await setUp(scenario);
  t.match(
    await failure(send(signed({ cell_id: [cell_id[0], SIGNER] }))),
    /ConductorApi: CellMissing\(CellId\(DnaHash\(uhC0k/,
  );
  await player.conductor.adminWs().disableApp({ installed_app_id: player.appId });
  t.match(await failure(send(signed())), /ConductorApi: CellDisabled\(CellId\(/);
  t.match(await failure(player.conductor.adminWs().dumpState({ cell_id })), /ConductorApi: CellDisabled/);
});
