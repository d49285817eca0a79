import { BrowserCode, bundleForBrowser } from "../../platform/index.js";
import type { LauncherSettings } from "../launcher/link.js";

export const LAUNCHER = new BrowserCode("launcher.txt", () =>
  bundleForBrowser(new URL("../launcher/main.ts", import.meta.url)),
);

/** The settings are a function's argument, so that no other script can read them. The text is ASCII, and has no tag. */
export async function launcherScript(settings: LauncherSettings): Promise<string> {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const json = JSON.stringify(settings).replace(/[<\u007f-\uffff]/g, escape);
  return `((settings)=>{"use strict";${await LAUNCHER.text()}\n})(${json})`;
}
