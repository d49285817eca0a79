import { BrowserCode, inlinePage } from "../../platform/index.js";

export const NETWORK_PAGE = new BrowserCode("network.html", () =>
  inlinePage(new URL("page/style.css", import.meta.url), new URL("page/main.ts", import.meta.url), [
    "connect-src 'self'",
    "frame-src *",
    "img-src data:",
  ]),
);
