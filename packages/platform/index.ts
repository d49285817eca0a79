export { BrowserCode, bundleForBrowser, inlinePage } from "./browser-code.js";
export { IS_BUILT, buildId } from "./build-id.js";
export { pathOf } from "./file-path.js";
export { IS_SANDBOXED, importOutside, lacksImport } from "./sandbox.js";
export { MAX_FRAME_BYTES, MAX_REQUEST_BYTES, inMebibytes } from "./sizes.js";
export { endTapeTest, interceptAssertions, onTapeFailure, type TapeTest, unfinishedTapeTests } from "./tape.js";
export { currentTest, currentTestName } from "./runners/current.js";
export type { RunningTest } from "./runners/running-test.js";
export { realElapsedMs, uniqueHex } from "./system.js";
