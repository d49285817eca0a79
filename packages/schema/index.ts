export { type Mismatch, parse, type Path } from "./parse.js";
export * from "./vocabulary.js";
