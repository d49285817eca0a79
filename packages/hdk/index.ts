export * from "./public.js";
export { type Script, type ScriptApp, type ScriptDna, unpackScriptApp } from "./base/bundle.js";
export type { ZomeOutline } from "./define/dna.js";
export { registered } from "./base/registry.js";
