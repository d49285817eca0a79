import { isDeepStrictEqual } from "node:util";
import { dhtSync, playScenario, type AppWithOptions, type PlayerApp } from "../../scenario/index.js";
import { isBytes, leavesOf, valueAt, type RoleShapes, type Signature } from "../../shapes/index.js";
import {
  EXAMPLE,
  hashesIn,
  payloadFor,
  Reference,
  resolved,
  withNeededWrites,
  type Call,
  type KnownHash,
  type Plan,
} from "./plan.js";

const MAX_WRITERS = 40;
const MAX_WRITES = 6;
const MAX_READERS = 100;
const MAX_HASHES_TRIED = 3;
const ON_TRIAL = {
  backend: "simulation",
  seed: 1,
  logLevel: "silent",
  trace: false,
  zomeLimits: { steps: 1e8, hostCalls: 10_000 },
} as const;

const READS = /(^|_)(get|list|read|find|fetch|query|search)(_|$)/;
const UNDOES = /(^|_)(delete|remove|revoke|leave)(_|$)/;

type Candidate = Signature & { zome: string };

/** Two players of one role, and the results of what alice has written. */
interface Trial {
  role: string;
  alice: PlayerApp;
  bob: PlayerApp;
  results: Map<Reference["source"], unknown>;
}

/** Tries the role's functions in the simulation until one agent reads what another wrote. Rejects if the app does not start. */
export async function findPlan(app: AppWithOptions, role: RoleShapes): Promise<Plan | null> {
  const found = await inTrial(app, role.name, (trial) => search(trial, role));
  // The calls that were tried on the way may have left something behind, so the plan must work by itself.
  for (const plan of found ? [withNeededWrites(found), found] : []) {
    if (await inTrial(app, role.name, (trial) => works(trial, plan))) return plan;
  }
  return null;
}

async function inTrial<Result>(
  app: AppWithOptions,
  role: string,
  body: (trial: Trial) => Promise<Result>,
): Promise<Result> {
  let result!: Result;
  await playScenario(async (scenario) => {
    const [alice, bob] = await scenario.addPlayersWithSameApp(app, 2);
    result = await body({ role, alice, bob, results: new Map([["alice", alice.agentPubKey]]) });
  }, ON_TRIAL);
  return result;
}

async function search(trial: Trial, role: RoleShapes): Promise<Plan | null> {
  const all = role.coordinators.flatMap(({ name: zome, functions }) => functions.map((fn) => ({ ...fn, zome })));
  const readers = all.filter(({ name }) => READS.test(name)).slice(0, MAX_READERS);
  // First those that need nothing to have been written, and of them those that say that they create.
  const rank = ({ name, input }: Candidate): number =>
    (payloadFor(input, []) ? 0 : 2) + (name.includes("create") ? 0 : 1);
  const writers = all.filter(({ name }) => !READS.test(name) && !UNDOES.test(name)).sort((a, b) => rank(a) - rank(b));
  const writes: Call[] = [];
  const hashes: KnownHash[] = [];
  for (const writer of writers.slice(0, MAX_WRITERS)) {
    const write = await tryWriter(trial, writer, hashes);
    if (!write) continue;
    writes.push(write);
    const own = hashesIn(write, trial.results.get(write));
    hashes.unshift(...own);
    await sync(trial);
    const reading = await findReading(trial, write, own, hashes, readers);
    if (reading) return { role: trial.role, writes, ...reading };
    if (writes.length === MAX_WRITES) break;
  }
  return null;
}

/** With empty lists, and then with two items in each. */
async function tryWriter(trial: Trial, { zome, name, input }: Candidate, hashes: KnownHash[]): Promise<Call | null> {
  const [plain, full] = [0, 2].map((listLength) => payloadFor(input, hashes, listLength));
  for (const given of isDeepStrictEqual(plain, full) ? [plain] : [plain, full]) {
    if (!given) continue;
    const write = { zome, fn: name, ...given };
    const before = await countWrites(trial, trial.alice);
    const outcome = await attempt(trial, trial.alice, write);
    if (!outcome || (await countWrites(trial, trial.alice)) === before) continue;
    trial.results.set(write, outcome.result);
    return write;
  }
  return null;
}

type Reading = Pick<Plan, "read" | "path" | "expected">;

/** The text that was written is the best evidence, and otherwise one of the hashes that the write returned. */
async function findReading(
  trial: Trial,
  write: Call,
  own: KnownHash[],
  hashes: KnownHash[],
  readers: Candidate[],
): Promise<Reading | null> {
  const texts = leavesOf(write.payload).flatMap(({ value }) =>
    typeof value === "string" && value.startsWith(EXAMPLE) ? value : [],
  );
  let byHash: Reading | null = null;
  // Many functions will fetch any record. The one to show is `get_post` for `create_post`.
  const subject = write.fn.split("_").at(-1)!;
  const distance = ({ zome, name }: Candidate): number =>
    (zome === write.zome ? 0 : 3) + (name.endsWith(`_${subject}`) ? 0 : name.includes(subject) ? 1 : 2);
  for (const read of readers
    .toSorted((a, b) => distance(a) - distance(b))
    .flatMap((reader) => callsOf(reader, hashes))) {
    const before = await countWrites(trial, trial.bob);
    const outcome = await attempt(trial, trial.bob, read);
    if (!outcome || (await countWrites(trial, trial.bob)) > before) continue;
    const sent = leavesOf(resolved(read.payload, trial.results)).map(({ value }) => value);
    for (const { value, path } of leavesOf(outcome.result)) {
      // What bob sent may merely have come back. A record with that hash, though, has been fetched.
      const isEcho = sent.some((given) => isSame(given, value)) && path.slice(-2).join() !== "hashed,hash";
      if (isEcho) continue;
      if (texts.includes(value as string)) return { read, path, expected: value as string };
      const expected = own.find((hash) => isSame(hash.value, value))?.reference;
      byHash ??= expected ? { read, path, expected } : null;
    }
  }
  return byHash;
}

function callsOf({ zome, name, input }: Candidate, hashes: KnownHash[]): Call[] {
  const calls: Call[] = [];
  for (let skipped = 0; skipped < MAX_HASHES_TRIED; skipped++) {
    const given = payloadFor(input, hashes.slice(skipped));
    if (given && !calls.some(({ payload }) => isDeepStrictEqual(payload, given.payload)))
      calls.push({ zome, fn: name, ...given });
  }
  return calls;
}

async function works(trial: Trial, { writes, read, path, expected }: Plan): Promise<boolean> {
  for (const write of writes) {
    const outcome = await attempt(trial, trial.alice, write);
    if (!outcome) return false;
    trial.results.set(write, outcome.result);
  }
  await sync(trial);
  const outcome = await attempt(trial, trial.bob, read);
  return outcome !== null && isSame(valueAt(outcome.result, path), resolved(expected, trial.results));
}

/** Null if the app refuses the call, as it will most that are made up. */
function attempt(
  { role, results }: Trial,
  player: PlayerApp,
  { zome, fn, payload }: Call,
): Promise<{ result: unknown } | null> {
  const request = { role_name: role, zome_name: zome, fn_name: fn, payload: resolved(payload, results) };
  return player.appWs.callZome(request).then(
    (result) => ({ result }),
    () => null,
  );
}

/** What is written on the way to a first call does not count: all of `init`, and the grant for the key that signs. */
async function countWrites({ role }: Trial, player: PlayerApp): Promise<number> {
  const chain = await player.chain(player.namedCells.get(role)!.cell_id);
  const initialised = chain.findIndex(({ type }) => type === "InitZomesComplete");
  const later = initialised < 0 ? [] : chain.slice(initialised + 1);
  return later.filter((action) => action.type !== "Create" || action.entryType.kind !== "CapGrant").length;
}

function sync({ role, alice, bob }: Trial): Promise<unknown> {
  return dhtSync([alice, bob], alice.namedCells.get(role)!.cell_id[0]);
}

function isSame(a: unknown, b: unknown): boolean {
  return isBytes(a) && isBytes(b) ? Buffer.compare(a, b) === 0 : a === b;
}
