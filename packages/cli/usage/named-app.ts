export { appNamed, isModule } from "../../scenario/index.js";

export const APP_ARGUMENT = "a .happ, .webhapp or .dna file, or a module whose default export is an app";
