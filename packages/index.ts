export { UnsupportedError, type BackendName } from "./backends/index.js";
export type { Stage } from "./conductor/index.js";
export * from "./scenario/public.js";
export * from "./explore/public.js";
export * from "./legacy/happs/public.js";
export * from "./legacy/names.js";
