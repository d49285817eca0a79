export * from "./zome.js";
