import { readFileSync } from "node:fs";
import { createSecureContext } from "node:tls";
import { Command, InvalidArgumentError } from "commander";
import { wholeNumber } from "./usage/arguments.js";
import { ownPackage } from "../platform/index.js";

interface ServeOptions {
  port: number;
  bind: string;
  peerAddress?: string;
  tlsCert?: string;
  tlsKey?: string;
  maxConductors: number;
  maxUploadMb: number;
}

const NOTES = `
Both sides need the same FERMATA_TOKEN. GET /health needs none.
It runs WASM zomes only: TypeScript zomes need an ssh:// host.`;

export function serveCommand(): Command {
  return new Command("serve")
    .description('run conductors for scenarios on other machines, as their host "ws://host:port"')
    .requiredOption("-p, --port <port>", "0 for any", wholeNumber(0, 65535))
    .option("--bind <address>", "0.0.0.0 lets other machines in", address, "127.0.0.1")
    .option("--peer-address <address>", "where other hosts reach this one (default: where the client did)", address)
    .option("--tls-cert <file>", "a PEM certificate, for wss://")
    .option("--tls-key <file>", "its PEM key")
    .option("--max-conductors <count>", "for all scenarios together", wholeNumber(1, 100_000), 64)
    .option("--max-upload-mb <size>", "of code for each scenario, and of any one message", wholeNumber(1, 500), 128)
    .addHelpText("after", NOTES)
    .action(serve);
}

async function serve({ tlsCert, tlsKey, maxUploadMb, ...options }: ServeOptions): Promise<void> {
  const token = process.env.FERMATA_TOKEN?.trim();
  if (!token) throw new Error("Set FERMATA_TOKEN to a long random secret, here and where the tests run.");
  if (!tlsCert !== !tlsKey) throw new Error("Give both --tls-cert and --tls-key, or neither.");
  const tls = tlsCert && tlsKey ? readTls(tlsCert, tlsKey) : undefined;
  const { HostServer } = await import("../remote/index.js");
  const server = new HostServer({
    ...options,
    token,
    tls,
    maxUploadBytes: maxUploadMb * 2 ** 20,
    version: ownPackage().version,
    report: (line) => console.log(`${new Date().toISOString()} ${line}`),
  });
  const port = await server.listen().catch((error: Error) => {
    throw new Error(`${error.message}. Choose another --port or --bind.`);
  });
  const stopped = new Promise((resolve) => ["SIGINT", "SIGTERM", "SIGHUP"].map((name) => process.on(name, resolve)));
  const host = options.bind.includes(":") ? `[${options.bind}]` : options.bind;
  console.log(`Serving up to ${options.maxConductors} conductors at ${tls ? "wss" : "ws"}://${host}:${port}`);
  console.log("It runs WASM zomes only: TypeScript zomes need an ssh:// host.");
  await stopped;
  await server.close();
}

function readTls(certPath: string, keyPath: string): { cert: Buffer; key: Buffer } {
  try {
    const tls = { cert: readFileSync(certPath), key: readFileSync(keyPath) };
    createSecureContext(tls);
    return tls;
  } catch (cause) {
    const fix = "Give a certificate and its unencrypted key, both as PEM.";
    throw new Error(`Cannot use ${certPath} and ${keyPath} for TLS: ${(cause as Error).message}. ${fix}`, { cause });
  }
}

function address(text: string): string {
  if (/^[\w.:-]+$/.test(text)) return text;
  throw new InvalidArgumentError("Give an IP address or a host name.");
}
