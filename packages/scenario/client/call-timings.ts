import type { Backend } from "../../backends/index.js";

export type CallListener = (call: { durationUs: number; hasFailed: boolean }) => void;

const listeners = new WeakMap<Backend, Set<CallListener>>();

/** Tells of each zome call of the test that starts from now on, when it ends. Returns a function that ends that. */
export function onCallEnded(backend: Backend, listener: CallListener): () => void {
  const all = listeners.get(backend) ?? new Set();
  listeners.set(backend, all.add(listener));
  return () => void all.delete(listener);
}

/** Undefined while nobody listens. */
export function timeCall(backend: Backend): ((hasFailed: boolean) => void) | undefined {
  const all = listeners.get(backend);
  if (!all?.size) return undefined;
  const present = [...all];
  const startUs = backend.clock.nowUs();
  return (hasFailed) => {
    const call = { durationUs: backend.clock.nowUs() - startUs, hasFailed };
    for (const listener of present) if (all.has(listener)) listener(call);
  };
}
