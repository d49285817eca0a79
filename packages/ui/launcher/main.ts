// Runs first in every page of a UI, and supplies what a launcher does.
import { cookiePrefixOf, ownCookies } from "./cookie-names.js";
import type { LauncherSettings } from "./link.js";
import { Signer } from "./signer.js";

declare const settings: LauncherSettings;

// Its text holds the secret, and a framework that takes over the document expects no element of ours.
document.currentScript?.remove();

const signer = new Signer(settings);
Object.assign(window, {
  __HC_LAUNCHER_ENV__: {
    APP_INTERFACE_PORT: settings.port,
    APP_INTERFACE_TOKEN: settings.token,
    INSTALLED_APP_ID: settings.appId,
  },
  __HC_ZOME_CALL_SIGNER__: { signZomeCall: signer.sign.bind(signer) },
});

const prefix = cookiePrefixOf(settings.port);
Object.defineProperty(document, "cookie", {
  configurable: true,
  get: () => ownCookies(Reflect.get(Document.prototype, "cookie", document), prefix),
  set: (cookie) => Reflect.set(Document.prototype, "cookie", prefix + String(cookie).trimStart(), document),
});
