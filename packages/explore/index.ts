export * from "./public.js";
export { loadBody, moduleUrl } from "./parallel/module.js";
export { replay } from "./replay/replay.js";
