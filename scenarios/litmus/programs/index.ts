import type { Litmus } from "../harness/litmus.js";
import { authorities } from "./authorities.js";
import { callbacks } from "./callbacks.js";
import { calls } from "./calls.js";
import { limits } from "./limits.js";
import { orders } from "./orders.js";
import { publishing } from "./publishing.js";
import { reads } from "./reads.js";
import { signals } from "./signals.js";
import { validation } from "./validation.js";

/** The quickest to record come first. */
const TOPICS = { orders, calls, signals, callbacks, reads, authorities, publishing, limits, validation };

export const LITMUS_TESTS: Litmus[] = Object.entries(TOPICS).flatMap(([topic, programs]) =>
  Object.entries(programs).map(([name, program]) => ({ ...program, topic, name })),
);
