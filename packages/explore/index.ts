export * from "./public.js";
export { loadBody, moduleUrl } from "./parallel/module.js";
export { replay } from "./replay.js";
export { caseLine, type CaseReport, readReports, REPORT_FOLDER } from "./suite/report.js";
export { DEFAULT_RUNS, suiteWish } from "./suite/wish.js";
export { defectLines } from "./behind/defect.js";
