import type { ProbeLine } from "../../../fixtures/probe/probe.js";
import type { Case } from "../harness/run.js";
import { activity } from "./activity.js";
import { apps } from "./apps.js";
import { calls } from "./calls.js";
import { clones } from "./clones.js";
import { crypto } from "./crypto.js";
import { dht } from "./dht.js";
import { dumps } from "./dumps.js";
import { entries } from "./entries.js";
import { failures } from "./failures.js";
import { genesis } from "./genesis.js";
import { grants } from "./grants.js";
import { info } from "./info.js";
import { init } from "./init.js";
import { interfaces } from "./interfaces.js";
import { links } from "./links.js";
import { manifests } from "./manifests.js";
import { mustGet } from "./must-get.js";
import { paths } from "./paths.js";
import { postCommit } from "./post-commit.js";
import { query } from "./query.js";
import { schedule } from "./schedule.js";
import { sequences } from "./sequences.js";
import { signals } from "./signals.js";
import { systemChecks } from "./system-checks.js";
import { timeOuts } from "./time-outs.js";
import { validation } from "./validation.js";
import { warrants } from "./warrants.js";
import { wasm } from "./wasm.js";
import { zeroArc } from "./zero-arc.js";

/** By the name of their file, and of their record. */
const TOPICS = {
  info,
  entries,
  dht,
  links,
  query,
  activity,
  "must-get": mustGet,
  crypto,
  calls,
  failures,
  grants,
  signals,
  init,
  genesis,
  "post-commit": postCommit,
  schedule,
  validation,
  "system-checks": systemChecks,
  warrants,
  "zero-arc": zeroArc,
  "time-outs": timeOuts,
  clones,
  apps,
  manifests,
  wasm,
  interfaces,
  dumps,
  paths,
  sequences,
};

export function casesOf(line: ProbeLine): Case[] {
  const all = Object.entries(TOPICS).flatMap(([topic, plays]) =>
    Object.entries(plays).map(([name, play]) => ({ topic, name, play })),
  );
  return all.filter(({ play }) => (play.line ?? line) === line);
}
