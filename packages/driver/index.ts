export { drive } from "./drive.js";
