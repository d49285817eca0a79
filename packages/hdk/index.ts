export * from "./public.js";
export { type Script, type ScriptApp, type ScriptDna, unpackScriptApp } from "./bundle.js";
export type { ZomeOutline } from "./define/zome.js";
export { registered } from "./registry.js";
