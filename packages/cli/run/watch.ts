import { existsSync, unwatchFile, watchFile } from "node:fs";
import { resolve } from "node:path";
import { openUiSource } from "../../ui/index.js";
import type { LiveNetwork } from "./live-network.js";
import type { News } from "./page/state.js";
import type { AppChange, RebuiltApp } from "./rebuilt-app.js";

const LOOK_EVERY_MS = 200;
/** A file that has not changed for this long is taken to be complete. */
const QUIET_MS = 500;

const OUTCOMES: Record<AppChange, string> = {
  none: "Took up the new UI.",
  updated: "Took up the new coordinator zomes. The players keep their data.",
  reinstalled: "Installed the new app. The players have new keys, and start with no data.",
};

export interface Watched {
  path: string;
  app: RebuiltApp;
  /** As it was given, and its file that a build changes. */
  ui?: { given: string; builtFile?: string };
}

/** Takes up each new build of the bundle or the UI, and reloads the players' pages. Ends with `ended`. */
export function watchBuilds(
  network: LiveNetwork,
  { path, app, ui }: Watched,
  tell: (news: News) => void,
  ended: AbortSignal,
): void {
  const [bundleFile, uiFile] = [resolve(path), ui?.builtFile];
  const builds = { ui: 0, uiTaken: 0, told: 0 };
  let timer: NodeJS.Timeout | undefined;
  let turn = Promise.resolve();

  /** Both are read before anything is changed, so a broken build leaves the network as it is. */
  async function takeUp(): Promise<void> {
    const uiBuilds = builds.ui;
    const source = ui && uiBuilds > builds.uiTaken ? await openUiSource(ui.given) : undefined;
    const change = await app.takeUp();
    builds.uiTaken = uiBuilds;
    if (!source && change === "none") return;
    for (const host of network.uiHosts.values()) {
      host.source = source ?? host.source;
      host.reloadPages();
    }
    tell({ text: OUTCOMES[change], isError: false, build: ++builds.told });
  }

  function fail({ message }: Error): void {
    if (!ended.aborted) tell({ text: `Cannot take up the new build. ${message}`, isError: true, build: ++builds.told });
  }

  // Polling sees a file that is deleted and made again, with its folder, which `fs.watch` loses.
  for (const file of new Set([bundleFile, uiFile ?? bundleFile])) {
    const onChange = (): void => {
      if (file === uiFile) builds.ui++;
      clearTimeout(timer);
      // A build that has begun by deleting its output is heard of again when it ends.
      if (existsSync(file)) timer = setTimeout(() => (turn = turn.then(takeUp).catch(fail)), QUIET_MS);
    };
    watchFile(file, { interval: LOOK_EVERY_MS }, onChange);
    ended.addEventListener("abort", () => {
      unwatchFile(file, onChange);
      clearTimeout(timer);
    });
  }
}
