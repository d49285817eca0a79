export * from "./public.js";
export { acceptFindings, readBaseline } from "./report/baseline.js";
export { ProgressLine } from "./report/progress.js";
export { auditSarif } from "./report/sarif.js";
export { auditText } from "./report/terminal.js";
export { isNew } from "./report/wording.js";
