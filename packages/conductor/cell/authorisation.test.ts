import { createHash } from "node:crypto";
import test from "tape";
import { flipped } from "../../../fixtures/forger.js";
import { Workbench } from "../../../fixtures/workbench.js";
import { hashOf, hashToBytes, pack, sign, unpack } from "../../protocol/index.js";
import { ApiRequest } from "../api/request.js";
import { callZome } from "../api/zome-call.js";
import { signedBytes } from "../peers/remote-calls.js";
import { grantCapability, revokeCapability } from "./admin-grants.js";

const MINUTE_US = 60e6;
const [SECRET, OTHER_SECRET] = [new Uint8Array(64).fill(1), new Uint8Array(64).fill(2)];
const OTHER_NONCE = new Uint8Array(32).fill(1);
const [ALL, DIRECT] = [{ kind: "zomeCall", functions: "all" }, { kind: "directSignal" }];
const listed = (...functions) => ({ kind: "zomeCall", functions });
const open = () => ({ kind: "unrestricted" });
const transferable = () => ({ kind: "transferable", secret: SECRET });
const assignedTo = (name) => (people) => ({ kind: "assigned", secret: SECRET, assignees: [people[name].agent] });

async function setUp(access, capability = ALL) {
  const ran = [];
  const bench = await Workbench.start({ line: "0.7.1", zomes: { notes: { call: (fn) => (ran.push(fn), pack(fn)) } } });
  const people = { alice: await bench.meet("alice"), bob: await bench.meet("bob") };
  const grant =
    access && (await bench.finish(grantCapability(bench.cell, { tag: "", access: access(people), capability })));
  const [nonce, expiresAt] = [new Uint8Array(32), bench.nowUs + MINUTE_US];
  const call = { zome: "notes", fn: "read", capSecret: null, payload: pack(null), nonce, expiresAt };
  return { bench, ran, grant, call, ...people };
}

/**
 * The three ways in. Each has `key` sign a call in alice's name, lets the rest of the forgery change what is sent, and
 * gives the answer as text. A signal gets no answer, so its fate is read from the log.
 */
const ROUTES = {
  async client({ bench, alice }, call, { key = alice, tamper, spoil = (signature) => signature } = {}) {
    const cell_id = alice.codec.wire.cellId(bench.cell.id);
    const bytesOf = ({ zome: zome_name, fn: fn_name, capSecret: cap_secret, payload, nonce, expiresAt: expires_at }) =>
      pack({
        cell_id,
        provenance: hashToBytes(alice.agent),
        zome_name,
        fn_name,
        cap_secret,
        payload,
        nonce,
        expires_at,
      });
    const signature = spoil(sign(key.seed, createHash("sha512").update(bytesOf(call)).digest()));
    const request = new ApiRequest("call_zome", { bytes: bytesOf({ ...call, ...tamper }), signature });
    return bench.finish(callZome(bench, request)).then(
      ({ type, value }) => `${type} ${unpack(value)}`,
      (error) => `${error.type}: ${error.message}`,
    );
  },
  async "remote call"(parts, call, forgery) {
    await parts.bench.deliver({ type: "call", request: "r", ...envelope(parts, call, forgery) }, "bob");
    return JSON.stringify(parts.bench.take("call-response")[0].response);
  },
  async "remote signal"(parts, call, forgery) {
    parts.bench.logs.length = 0;
    await parts.bench.deliver({ type: "signal", ...envelope(parts, call, forgery) }, "bob");
    return parts.bench.logs.join();
  },
};

function envelope(
  { bench, alice },
  call,
  { key = alice, tamper, spoil = (signature) => signature, dna, toAgent } = {},
) {
  const signature = spoil(sign(key.seed, signedBytes(dna ?? bench.space.dna, call)));
  return { fromAgent: alice.agent, toAgent: toAgent ?? bench.cell.id.agent, call: { ...call, ...tamper, signature } };
}

/** The cell's one grant, the secret that alice shows, and whether she may call notes/read. */
const GRANTS = {
  "no grant": [null, ALL, null, false],
  "an unrestricted grant": [open, ALL, null, true],
  "an unrestricted grant, to one who shows a secret": [open, ALL, SECRET, false],
  "a grant that lists the function": [open, listed(["notes", "write"], ["notes", "read"]), null, true],
  "a grant for another function": [open, listed(["notes", "write"]), null, false],
  "a grant for another zome": [open, listed(["first", "read"]), null, false],
  "a grant for direct signals": [open, DIRECT, null, false],
  "a transferable grant, with its secret": [transferable, ALL, SECRET, true],
  "a transferable grant, with another secret": [transferable, ALL, OTHER_SECRET, false],
  "a transferable grant, with no secret": [transferable, ALL, null, false],
  "a grant assigned to her, with its secret": [assignedTo("alice"), ALL, SECRET, true],
  "a grant assigned to her, with another secret": [assignedTo("alice"), ALL, OTHER_SECRET, false],
  "a grant assigned to another, with its secret": [assignedTo("bob"), ALL, SECRET, false],
};

/** Each spoils a call that an unrestricted grant would let in. */
const FORGERIES = {
  "a bad signature": () => ({ spoil: flipped }),
  "another agent's signature": ({ bob }) => ({ key: bob }),
  "a changed zome": () => ({ tamper: { zome: "first" } }),
  "a changed function": () => ({ tamper: { fn: "write" } }),
  "a changed payload": () => ({ tamper: { payload: pack(1) } }),
  "a changed secret": () => ({ tamper: { capSecret: SECRET } }),
  "a changed nonce": () => ({ tamper: { nonce: OTHER_NONCE } }),
  "a changed expiry": ({ call }) => ({ tamper: { expiresAt: call.expiresAt + 1 } }),
};

const ANSWERS = {
  client: {
    Ok: /^zome_called read$/,
    BadCapGrant:
      /^zome_call_unauthorized: .* BadCapGrant, cap secret (None|Some\(0\w+\)) .* read in zome notes\nNo grant/,
    BadSignature:
      /^zome_call_authentication_failed: Authentication failure\. Bad signature \w+ by .*\nThe provenance's key/,
    Expired: /BadNonce\("Expired"\).*\n.*has passed/,
    Future: /BadNonce\("Future"\).*\n.*50 minutes ahead/,
    Duplicate: /BadNonce\("Duplicate"\).*\n.*new nonce/,
    Blocked: /reason BlockedProvenance, cap secret None/,
  },
  "remote call": {
    Ok: /^{"kind":"Ok"/,
    BadCapGrant: /^{"kind":"Unauthorized","reason":{"kind":"BadCapGrant"}.*"zome":"notes","fn":"read"}$/,
    BadSignature: /^{"kind":"NetworkError","message":"Other: invalid response.*Authentication failure\. Bad signature/,
    Expired: /^{"kind":"Unauthorized","reason":{"kind":"BadNonce","detail":"Expired"}/,
    Future: /"detail":"Future"/,
    Duplicate: /"detail":"Duplicate"/,
    Blocked: /BlockedProvenance/,
  },
  "remote signal": {
    Ok: /^$/,
    BadCapGrant: /^warn: Dropped a remote signal from \S+: no grant lets it call notes\//,
    BadSignature: /Authentication failure\. Bad signature/,
    Expired: /by this conductor's clock/,
    Future: /by this conductor's clock/,
    Duplicate: /taken that signal already/,
    Blocked: /its sender is blocked/,
  },
};

for (const [route, send] of Object.entries(ROUTES)) {
  /** Checks the answer, and that the function ran only if the answer is "Ok". */
  const expect = async (t, answer, parts, changes, forgery) => {
    t.match(await send(parts, { ...parts.call, ...changes }, forgery), ANSWERS[route][answer] ?? answer);
    t.deepEqual(parts.ran.splice(0), answer === "Ok" ? ["read"] : []);
  };

  for (const [what, [access, capability, capSecret, isLetIn]] of Object.entries(GRANTS)) {
    test(`${route}: ${what} ${isLetIn ? "lets alice in" : "keeps alice out"}`, async (t) =>
      expect(t, isLetIn ? "Ok" : "BadCapGrant", await setUp(access, capability), { capSecret }));
  }

  for (const [what, forge] of Object.entries(FORGERIES)) {
    test(`${route}: ${what} fails authentication`, async (t) => {
      const parts = await setUp(open);
      await expect(t, "BadSignature", parts, {}, forge(parts));
    });
  }

  test(`${route}: a call must expire after it comes, and within 50 minutes`, async (t) => {
    const lives = [0, 1, 50 * MINUTE_US, 50 * MINUTE_US + 1];
    for (const [index, answer] of ["Expired", "Ok", "Ok", "Future"].entries()) {
      const parts = await setUp(open);
      await expect(t, answer, parts, { expiresAt: parts.bench.nowUs + lives[index] });
    }
  });

  test(`${route}: a nonce serves once`, async (t) => {
    const parts = await setUp(open);
    await expect(t, "Ok", parts);
    await expect(t, "Duplicate", parts, { fn: "write" });
    await expect(t, "Ok", parts, { nonce: OTHER_NONCE });
  });

  test(`${route}: a revoked grant, or a warrant against the caller, keeps her out`, async (t) => {
    const [revoked, warranted] = [await setUp(open), await setUp(open)];
    await revoked.bench.finish(revokeCapability(revoked.bench.cell, revoked.grant));
    await expect(t, "BadCapGrant", revoked);
    await warranted.bench.publish(warranted.alice.create("invalid"));
    await expect(t, "Blocked", warranted);
  });

  if (route === "client") continue;

  test(`${route}: one that was signed for another DNA, or is for no running cell, is refused`, async (t) => {
    const parts = await setUp(open);
    await expect(t, "BadSignature", parts, {}, { dna: hashOf("dna", Uint8Array.of(1)) });
    await expect(t, /Routing Agent Error/, parts, {}, { toAgent: parts.bob.agent });
    parts.bench.cell.stop();
    await expect(t, /Routing Agent Error/, parts);
  });
}

test("a chain's own agent needs no grant", async (t) => {
  const { bench, call, ran } = await setUp();
  await bench.finish(bench.cell.call(call, bench.cell.id.agent));
  t.deepEqual(ran, ["read"]);
});

for (const [what, access, capability, capSecret, isLetIn] of [
  ["no grant", null, DIRECT, null, false],
  ["a grant for zome calls", open, ALL, null, false],
  ["a grant for direct signals", open, DIRECT, null, true],
  ["its secret", assignedTo("alice"), DIRECT, SECRET, true],
  ["another secret", assignedTo("alice"), DIRECT, OTHER_SECRET, false],
  ["another agent's grant", assignedTo("bob"), DIRECT, SECRET, false],
]) {
  test(`a direct signal with ${what} ${isLetIn ? "arrives" : "is dropped"}`, async (t) => {
    const { bench, alice } = await setUp(access, capability);
    const [{ id }, payload] = [bench.cell, pack(1)];
    await bench.deliver({ type: "direct-signal", fromAgent: alice.agent, toAgent: id.agent, payload, capSecret });
    t.deepEqual(bench.signals, isLetIn ? [{ cell: id, zome: null, payload, from: alice.agent }] : []);
    t.deepEqual(bench.logs, isLetIn ? [] : [`warn: Dropped a direct signal from ${alice.agent}: no grant allows it`]);
  });
}

test("an agent's direct signal to itself needs no grant, but a running cell", async (t) => {
  const { bench, alice } = await setUp();
  const { agent } = bench.cell.id;
  const signal = { type: "direct-signal", fromAgent: agent, toAgent: agent, payload: pack(1), capSecret: null };
  await bench.deliver(signal);
  await bench.deliver({ ...signal, toAgent: alice.agent });
  bench.cell.stop();
  await bench.deliver(signal);
  t.equal(bench.signals.length, 1);
});

test("a call whose signed bytes cannot be read is refused, with the cause", async (t) => {
  const { bench } = await setUp();
  const request = new ApiRequest("call_zome", { bytes: pack(1), signature: new Uint8Array(64) });
  const { message } = await callZome(bench, request).catch((error) => error);
  t.match(message, /^Serialization error .*Deserialize\("call_zome.bytes should be/);
});

test("a call from a peer is reported with the message that brought it", async (t) => {
  const parts = await setUp(open);
  await ROUTES["remote call"](parts, parts.call);
  await ROUTES["remote signal"](parts, { ...parts.call, nonce: OTHER_NONCE });
  const started = parts.bench.eventsOf("call-started").map(({ origin, message }) => `${origin} by ${message}`);
  t.deepEqual(started, ["remote by message", "remote-signal by message"]);
});
