import type { ConductorCore } from "../conductor/index.js";

/** Calls a method of a node's conductor, such as `"inspect.ops"`. Arguments and results are plain data. */
export type Control = <Name extends ControlName>(
  name: Name,
  ...args: ArgumentsOf<Controls[Name]>
) => Promise<ResultOf<Controls[Name]>>;

export type ControlName = keyof Controls;
export type ConductorStatus = ReturnType<ConductorCore["status"]>;

/** The conductor's end of a `Control`. */
export function applyControl(conductor: ConductorCore, name: ControlName, args: readonly unknown[]): unknown {
  const [first, second] = name.split(".");
  const owner: unknown = second === undefined ? conductor : Reflect.get(conductor, first);
  const method: unknown = Reflect.get(Object(owner), second ?? first);
  if (typeof method !== "function") throw new Error(`A conductor has no control named ${name}.`);
  return Reflect.apply(method, owner, args);
}

type Controls = Pick<ConductorCore, "status" | "gossipNow" | "signAs"> &
  Group<"inspect"> &
  Group<"stages"> &
  Group<"mischief">;

type Group<Name extends keyof ConductorCore> = {
  [Method in keyof ConductorCore[Name] & string as `${Name}.${Method}`]: ConductorCore[Name][Method];
};

type ArgumentsOf<Method> = Method extends (...args: infer Args) => unknown ? Args : never;
type ResultOf<Method> = Method extends (...args: never[]) => infer Result ? Awaited<Result> : never;
