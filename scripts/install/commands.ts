// The commands that lean on more of the package than its modules: worker programs, pages, and its own installed name.
import { match, notStrictEqual, ok, strictEqual } from "node:assert";
import { once } from "node:events";
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { marketPath } from "../../fixtures/market/market.js";
import type { AuditReport } from "../../packages/audit/public.js";
import { frameReader, toFrame } from "../../packages/backends/index.js";
import type { Installation } from "./installation.js";

/** A project in which Fermata is installed under `name`, and an empty folder in it. */
export interface Place {
  installation: Installation;
  name: string;
  folder: string;
}

export const COMMAND_CHECKS: Record<string, (place: Place) => Promise<void>> = {
  "fermata audit": auditByCommand,
  "audit by require": auditByRequire,
  "fermata run --ui": serveUi,
  "fermata driver": drive,
};

async function auditByCommand(place: Place): Promise<void> {
  const { installation, folder } = place;
  const args = [commandOf(place), "audit", bundleIn(folder), "--runs", "2", "--workers", "2", "--json"];
  const { exitCode, stdout, stderr } = await installation.tryNode(args, folder, {});
  strictEqual(exitCode, 1, stderr);
  await assertProved(place, JSON.parse(stdout));
}

async function auditByRequire(place: Place): Promise<void> {
  const { installation, name, folder } = place;
  const audit = `require("${name}/audit").audit("${bundleIn(folder)}", { runs: 2, workers: 1 })`;
  writeFileSync(join(folder, "audit.cjs"), `${audit}.then((report) => console.log(JSON.stringify(report)));`);
  const printed = await installation.node(["--no-experimental-require-module", "audit.cjs"], folder);
  await assertProved(place, JSON.parse(printed));
}

/** A written test must fail by its assertion, and not because it cannot find Fermata or the bundle. */
async function assertProved({ installation, folder }: Place, report: AuditReport): Promise<void> {
  const finding = report.findings.find(({ kind }) => kind === "forgery");
  ok(finding, "The audit finds one of the market's forgeries.");
  const { exitCode, stdout } = await installation.tryNode(["--test", finding.test], folder, {});
  notStrictEqual(exitCode, 0, "The finding's test fails.");
  match(stdout, /ERR_ASSERTION/);
  match(readFileSync(report.page, "utf8"), /Who may do what/);
}

async function serveUi(place: Place): Promise<void> {
  const { installation, folder } = place;
  mkdirSync(join(folder, "ui"));
  writeFileSync(join(folder, "ui/index.html"), "<h1>Market</h1>");
  const args = [commandOf(place), "run", bundleIn(folder), "--ui", "ui", "--port", "0", "--json"];
  const running = installation.start(args, folder);
  try {
    const [line] = await Promise.race([once(createInterface(running.stdout!), "line"), running.then(endedEarly)]);
    const { pageUrl, players } = JSON.parse(line);
    const textAt = async (url: string): Promise<string> => (await fetch(url)).text();
    strictEqual(players.length, 2);
    for (const { uiUrl } of players) match(await textAt(uiUrl), /__HC_LAUNCHER_ENV__.*<h1>Market/s);
    match(await textAt(pageUrl), /Hold data/);
  } finally {
    running.stdin!.end("quit\n");
    await running;
  }
}

async function drive(place: Place): Promise<void> {
  const driver = place.installation.start([commandOf(place), "driver"], place.folder);
  const waiting: ((answer: unknown) => void)[] = [];
  driver.stdout!.on(
    "data",
    frameReader((answer) => waiting[Object(answer).id](answer)),
  );
  const ask = async (request: object): Promise<unknown> => {
    driver.stdin!.write(toFrame({ id: waiting.length, request }));
    const answering = new Promise((resolve) => waiting.push(resolve));
    const { ok: result, error } = Object(await Promise.race([answering, driver.then(endedEarly)]));
    strictEqual(error?.message, undefined);
    return result;
  };
  try {
    await ask({ type: "start", protocol: 1 });
    const conductor = await ask({ type: "add_conductor" });
    strictEqual(typeof (await ask({ type: "start_up", conductor })), "number", "It gives the admin port.");
    await ask({ type: "end" });
  } finally {
    driver.stdin!.end();
    await driver;
  }
}

function commandOf({ installation, name }: Place): string {
  return installation.script(name, "fermata");
}

function bundleIn(folder: string): string {
  copyFileSync(marketPath, join(folder, "market.happ"));
  return "market.happ";
}

function endedEarly(): never {
  throw new Error("The command ended before it answered.");
}
