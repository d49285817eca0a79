import { fileURLToPath } from "node:url";
import { inspect } from "node:util";
import type { AgentPubKey, RoleSettingsMap } from "@holochain/client";
import {
  appNamed,
  sourceOf,
  syncRunning,
  type AppWithOptions,
  type PlayerApp,
  type Scenario,
} from "../../scenario/index.js";
import { asApp, importModule, readApp } from "../../library/index.js";
import { PLAYERS } from "../model/story.js";

/** Something for each of an audit's players. Dave only ever reads and forges, so give him no special right. */
export type ForPlayers<Value> = Record<"alice" | "bob" | "carol" | "dave", Value>;

/** What a set-up module may export. Any of the functions may be asynchronous. */
export interface AuditSetup {
  /** The DNA properties of every role, or a function that gives those of one role. With undefined, the bundle's stay. */
  properties?: object | ((context: { role: string; keys: ForPlayers<AgentPubKey> }) => unknown);
  /** The membrane proof of every player, or a function that gives that of one player in one role. */
  membraneProof?:
    | Uint8Array
    | ((context: {
        role: string;
        key: AgentPubKey;
        keys: ForPlayers<AgentPubKey>;
      }) => Uint8Array | undefined | Promise<Uint8Array | undefined>);
  /** Calls that every run begins with. All players sync afterwards. */
  firstSteps?: (players: ForPlayers<PlayerApp>, scenario: Scenario) => unknown;
}

const EXPORTS = ["properties", "membraneProof", "firstSteps"];

/**
 * Adds alice, bob, carol and dave as an audit does. The tests that an audit writes begin with it where they need to.
 * @param app An app, or the URL of a module that exports one.
 * @param setup A set-up, or the URL of its module.
 */
export async function setUpPlayers(
  scenario: Scenario,
  app: AppWithOptions | URL,
  setup: AuditSetup | URL = {},
): Promise<PlayerApp[]> {
  const loading = Promise.all([
    app instanceof URL ? appNamed(fileURLToPath(app)) : app,
    setup instanceof URL ? loadSetup(fileURLToPath(setup)) : setup,
  ]);
  const [given, { properties, membraneProof, firstSteps }] = await (scenario.backend.standStillFor?.(loading) ??
    loading);
  const { roles, allowDeferredMembraneProofs } = readApp(asApp(sourceOf(given)));
  const conductors = await Promise.all(PLAYERS.map((name) => scenario.addConductor({}, name)));
  const keyList = await Promise.all(conductors.map((conductor) => conductor.adminWs().generateAgentPubKey()));
  const keys = byName(keyList);
  const ask = async (value: unknown, context: object): Promise<unknown> =>
    typeof value === "function" ? value({ ...context, keys }) : value;

  const apps = keyList.map(() => ({ ...given.options?.rolesSettings }) as Record<string, unknown>);
  for (const { name: role } of roles) {
    // Asked once, since all players must get the same DNA.
    const ownProperties = await ask(properties, { role });
    for (const [index, key] of keyList.entries()) {
      const { type = "provisioned", value = {} } = Object(apps[index][role]);
      if (type !== "provisioned") continue;
      const proof = (await ask(membraneProof, { role, key })) ?? value.membrane_proof;
      const modifiers =
        ownProperties === undefined ? value.modifiers : { ...value.modifiers, properties: ownProperties };
      // An app that defers its proofs would not start without any.
      const membrane_proof = proof ?? (allowDeferredMembraneProofs ? new Uint8Array() : undefined);
      apps[index][role] = { type, value: { ...value, membrane_proof, modifiers } };
    }
  }
  const networkSeed = given.options?.networkSeed ?? scenario.networkSeed;
  const players = await Promise.all(
    conductors.map((conductor, index) =>
      scenario.installPlayerApp(conductor, {
        appBundleSource: given.appBundleSource,
        options: { networkSeed, agentPubKey: keyList[index], rolesSettings: apps[index] as RoleSettingsMap },
      }),
    ),
  );
  if (firstSteps) {
    await firstSteps(byName(players), scenario);
    await syncRunning(scenario.world, conductors);
  }
  return players;
}

export async function loadSetup(path: string): Promise<AuditSetup> {
  const { default: whole, ...named } = await importModule(path);
  const setup: Record<string, unknown> = { ...Object(whole), ...named };
  if (!EXPORTS.some((name) => setup[name] !== undefined)) {
    const found = Object.keys(setup).join(", ") || (whole === undefined ? "nothing" : "only a default");
    throw new Error(`The set-up module ${path} must export one of ${EXPORTS.join(", ")}. It exports ${found}.`);
  }
  if (setup.firstSteps !== undefined && typeof setup.firstSteps !== "function")
    throw new TypeError(`firstSteps in ${path} must be a function, but it is ${inspect(setup.firstSteps)}.`);
  return setup;
}

function byName<Value>(values: Value[]): ForPlayers<Value> {
  return Object.fromEntries(PLAYERS.map((name, index) => [name, values[index]])) as ForPlayers<Value>;
}
