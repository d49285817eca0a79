import { UnsupportedError } from "../../backends/index.js";
import { callSite, type CallSite } from "../../trace/index.js";
import type { UiHost } from "../../ui/index.js";
import { shown } from "../input/checks.js";
import { watchPagesOf } from "./page-calls.js";
import { uiAgentOf, type AppOwner } from "./ui-agent.js";

/** As much of a browser's page as `openUi` uses. Playwright's `Page` fits, and so does Puppeteer's. */
export interface UiPage {
  /** Loads a URL. */
  goto(url: string): Promise<unknown>;
}

/** Makes a player's `openUi`. Opening a UI again gives the same origin, and so the same storage. */
export function uiOpenerFor(player: AppOwner): (page: UiPage, ui: string | URL) => Promise<string> {
  const hosts = new Map<string, Promise<UiHost>>();
  return async (page, ui) => {
    const { backend, world } = player.conductor;
    if (backend.clock.isVirtual) {
      throw new UnsupportedError(backend.name, "open a UI, since a browser does not keep its clock", "processes");
    }
    if (typeof page?.goto !== "function") {
      throw new TypeError(`openUi takes a browser's page, such as Playwright's, and a UI, but got ${shown(page)}.`);
    }
    world.assertOpen();
    const key = String(ui);
    const starting = hosts.get(key) ?? startHost(player, ui, callSite());
    hosts.set(key, starting);
    starting.catch(() => hosts.delete(key));
    const { url } = await starting;
    await page.goto(url);
    return url;
  };
}

async function startHost(player: AppOwner, ui: string | URL, site: CallSite): Promise<UiHost> {
  const { node, world } = player.conductor;
  // Most scenarios have no UI, and need not load a web server.
  const { openUiSource, UiHost } = await import("../../ui/index.js");
  const source = await openUiSource(ui);
  if (source.warning) process.emitWarning(source.warning);
  const host = await UiHost.start(uiAgentOf(player, site), source);
  if (world.ending) host.close();
  world.assertOpen();
  world.onClose(() => host.close());
  watchPagesOf(node, host);
  return host;
}
