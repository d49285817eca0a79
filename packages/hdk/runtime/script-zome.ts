import type { Verdict } from "../../protocol/index.js";
import type { Host, Zome } from "../../ribosome/index.js";
import { hintOf, misfitOf, shapeOfSchema } from "../../shapes/index.js";
import { fit } from "../base/shapes.js";
import { checkIsAuthor, functionsOf, writeGrant } from "./access.js";
import { basics } from "./basics.js";
import { createHdk } from "./create-hdk.js";
import { inBytes } from "./in-bytes.js";
import { decode, encode } from "./payloads.js";
import { Session, type Loaded } from "./session.js";
import { VALID, validate, verdictOf } from "./validate.js";

/** Holochain's default. */
const REQUIRED_VALIDATIONS = 5;

/** One half of a TypeScript zome, as the conductor runs it. */
export function scriptZome(zome: Loaded): Zome {
  const { spec } = zome;
  const isIntegrity = zome.half === "integrity";
  const functions = functionsOf(spec);
  const open = [...functions].filter(([, { access }]) => access === "public").map(([name]) => name);
  const callbacks = [...(spec.init || open.length > 0 ? ["init"] : []), ...(spec.postCommit ? ["post_commit"] : [])];

  const run = <Result>(fn: string, host: Host, body: (session: Session) => Promise<Result>): Promise<Result> => {
    const session = new Session(zome, fn, host);
    return session.run(() => body(session));
  };

  const judge = async (fn: string, host: Host, body: (session: Session) => Promise<Verdict>): Promise<Verdict> => {
    const session = new Session(zome, fn, host);
    const verdict = session.run(() => body(session));
    await verdict.catch(() => {});
    return session.missing ? { kind: "unresolved", dependencies: session.missing } : verdict;
  };

  return {
    functions: isIntegrity ? [] : [...functions.keys(), ...callbacks],
    entryDefs: Object.entries((isIntegrity && spec.entries) || {}).map(([name, { visibility }]) => ({
      name,
      visibility: visibility === "private" ? "Private" : "Public",
      requiredValidations: REQUIRED_VALIDATIONS,
      cacheAtAgentActivity: false,
    })),
    linkTypeCount: isIntegrity ? Object.keys(spec.links ?? {}).length : 0,
    linkTypeNames: Object.keys(spec.links ?? {}),
    scheduled: Object.keys(spec.scheduled ?? {}),
    isPure: false,
    schemas: { input: (fn) => functions.get(fn)?.input, entry: (type) => spec.entries?.[type]?.shape },

    call: (name, payload, host) =>
      run(name, host, async (session) => {
        const fn = functions.get(name);
        if (!fn) throw new Error("It is a callback, which only the conductor may call.");
        if (fn.access === "author") checkIsAuthor(session);
        // Nothing and null are one value in msgpack, and only nothing lets a parameter take its default.
        const given = decode(payload);
        let input = await fit(fn.input, given ?? (fn.input ? null : undefined));
        if (input.problem !== undefined && given === null) input = await fit(fn.input, undefined);
        if (input.problem !== undefined) {
          const misfit = misfitOf(shapeOfSchema(fn.input), given);
          throw new Error(
            `The input does not fit its shape: ${input.problem}${misfit?.slip ? `\n${hintOf(misfit)}` : ""}`,
          );
        }
        return encode(await fn.run(createHdk(session), input.value as never), "The result");
      }),

    init: (host) =>
      judge("init", host, async (session) => {
        if (open.length > 0) await writeGrant(session, "public", { kind: "unrestricted" }, open);
        const result = await spec.init?.(createHdk(session));
        return typeof result === "string" || result === false ? verdictOf("init", result) : VALID;
      }),

    genesisSelfCheck(joining, host) {
      const check = spec.genesisSelfCheck ?? spec.validateAgent;
      if (!check) return VALID;
      const rule = spec.genesisSelfCheck ? "genesisSelfCheck" : "validateAgent";
      return judge(rule, host, async (session) => verdictOf(rule, await check(inBytes(joining), basics(session))));
    },

    validate: (op, host, validator) =>
      op.type === "RegisterAgentActivity" && !spec.validateOp && !spec.validateAgent
        ? VALID
        : judge("validate", host, (session) => validate(session, op, validator)),

    postCommit: (actions, host) =>
      run("postCommit", host, async (session) => void (await spec.postCommit?.(createHdk(session), inBytes(actions)))),

    runScheduled: (name, previous, host) =>
      run(name, host, async (session) => {
        const next = (await spec.scheduled?.[name]?.(createHdk(session), previous)) ?? null;
        if (next === null) return null;
        if (next.kind === "cron" ? typeof next.expression === "string" : next.kind === "ephemeral" && next.delayUs >= 0)
          return next;
        throw new TypeError('Return { kind: "cron", expression }, { kind: "ephemeral", delayUs }, or nothing to stop.');
      }),
  };
}
