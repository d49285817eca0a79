export { recordClientCall } from "./client-call.js";
export { traceSettingsOf, type TraceMode, type TraceOption, type TraceSettings } from "./settings.js";
export { Tracing } from "./tracing.js";
