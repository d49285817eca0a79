import { spawn } from "node:child_process";
import type { Socket } from "node:net";
import { PassThrough } from "node:stream";
import { parseCommandString } from "execa";
import { bootstrap, IS_READY, WANTS_SCRIPT } from "./bootstrap.js";
import { hostScript } from "./host-script.js";
import type { Tunnel } from "./tunnel.js";

const KEPT_ERROR_CHARS = 2000;
const COMMAND_NOT_FOUND = 127;
/** A shared SSH connection's master may hold the pipes open long after the client has gone. */
const LAST_WORDS_MS = 200;

/** Through the system's OpenSSH, which reads the user's own configuration and keys. */
export function sshTunnel({ username, hostname, port, searchParams }: URL): Tunnel {
  const [program, ...own] = parseCommandString(process.env.FERMATA_SSH || "ssh");
  return shellTunnel(program, [
    ...own,
    // Nobody is there to answer a prompt.
    ...["-T", "-o", "BatchMode=yes"],
    ...(username ? ["-l", decodeURIComponent(username)] : []),
    ...(port ? ["-p", port] : []),
    ...["--", hostname.replace(/^\[|\]$/g, "")],
    `${searchParams.get("node") ?? "node"} -e "${bootstrap(hostScript())}"`,
  ]);
}

/** This machine, as one host among others. */
export function localTunnel(): Tunnel {
  const { SSH_CONNECTION: _unrelated, NODE_OPTIONS: _testOnly, ...env } = process.env;
  return shellTunnel(process.execPath, ["-e", bootstrap(hostScript())], env);
}

/** Not by execa, which leaves an uncaught error behind when the process is out of file descriptors. */
function shellTunnel(program: string, args: string[], env = process.env): Tunnel {
  const child = spawn(program, args, { env, windowsHide: true });
  // A process that could not be started may have no streams.
  const streams = [child.stdin, child.stdout, child.stderr].map((stream) => (stream ?? new PassThrough()) as Socket);
  const [stdin, stdout, stderr] = streams;
  let errorOutput = "";
  stderr
    .setEncoding("utf8")
    .on("data", (text: string) => (errorOutput = (errorOutput + text).slice(-KEPT_ERROR_CHARS)));
  stdin.on("error", () => {});

  const ended = new Promise<string>((resolve) => {
    const explain = (exitCode: number | null, signal: string | null): void => {
      const advice = exitCode === COMMAND_NOT_FOUND ? "Install Node there, or add ?node=/path/to/node to its URL." : "";
      const how = `The connection ended with ${signal ?? `code ${exitCode}`}.`;
      resolve([how, errorOutput.trim(), advice].filter(Boolean).join("\n"));
    };
    child.on("error", ({ code, message }: NodeJS.ErrnoException) => {
      const fix = code === "EMFILE" ? "Raise `ulimit -n`." : "Install OpenSSH, or set FERMATA_SSH.";
      resolve(`Cannot run ${program}: ${message}. ${fix}`);
    });
    child.once("close", explain);
    child.once("exit", (exitCode, signal) => setTimeout(explain, LAST_WORDS_MS, exitCode, signal).unref());
  });

  const opened: Tunnel["opened"] = new Promise((resolve) => {
    // A login script may print anything first.
    let heard = "";
    stdout.on("data", function listen(chunk: Buffer) {
      heard = heard.slice(-100) + chunk.toString("latin1");
      if (heard.includes(WANTS_SCRIPT)) {
        heard = "";
        stdin.write(hostScript().bytes);
      }
      const ready = new RegExp(`${IS_READY}\r?\n`).exec(heard);
      if (!ready) return;
      stdout.off("data", listen).pause();
      stdout.unshift(Buffer.from(heard.slice(ready.index + ready[0].length), "latin1"));
      resolve({ input: stdout, output: stdin });
    });
  });

  const handles = [child, ...streams];
  return {
    opened,
    ended,
    setKeepsAlive: (isOn) => handles.forEach((handle) => (isOn ? handle.ref?.() : handle.unref?.())),
    close() {
      for (const stream of streams) stream.destroy();
      if (child.pid !== undefined) child.kill();
    },
  };
}
