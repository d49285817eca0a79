export { IS_BUILT, buildId } from "./build-id.js";
export { pathOf } from "./file-path.js";
export { IS_SANDBOXED, importOutside, lacksImport } from "./sandbox.js";
export { MAX_FRAME_BYTES, MAX_REQUEST_BYTES, inMebibytes } from "./sizes.js";
export { endTapeTest, interceptAssertions, onTapeFailure, type TapeTest, unfinishedTapeTests } from "./tape.js";
export { currentTestName } from "./test-name.js";
export { realElapsedMs, uniqueHex } from "./system.js";
