export { Reach, together } from "./record/collector.js";
export { prepareFolder, type Recorder, recorderFor } from "./record/recorder.js";
export { readFolder } from "./report/folder.js";
export { MEASURES, type Report, reportOf } from "./report/report.js";
export { shortfalls, type Thresholds } from "./report/thresholds.js";
export { lcovOf } from "./show/lcov.js";
export { pageOf } from "./show/page.js";
export { textOf } from "./show/text.js";
