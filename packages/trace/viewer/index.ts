// What other pages take from the viewer. It runs in a browser, and sets the page's theme when it is imported.
export { counted, printable, shortHash } from "../wording.js";
export { button, element, icon } from "./dom.js";
export { liveTrace, type LiveTrace } from "./live.js";
export { laneClass } from "./run-index.js";
export { toggleTheme } from "./theme.js";
