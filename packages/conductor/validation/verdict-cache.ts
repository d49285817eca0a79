import type {
  ChainRecord,
  HostFunctionName,
  HostInput,
  SignedAction,
  ValidationOp,
  Verdict,
} from "../../protocol/index.js";
import {
  after,
  isPromise,
  MissingDependencies,
  type BlockCounts,
  type Eventual,
  type Host,
  type Zome,
} from "../../ribosome/index.js";
import type { LoadedZome, Zomes } from "../base/zomes.js";

interface Question {
  name: HostFunctionName;
  input: HostInput<HostFunctionName>;
  answer: unknown;
}

type Reply = { answer: unknown } | { error: unknown };

interface Judgement {
  code: Zome;
  zomeIndex: number;
  identity: string;
  opType: ValidationOp["type"];
  hasEntry: boolean;
  questions: Question[];
  verdict: Verdict;
  /** On Holochain each node runs the validator, so a node that reuses the verdict reports these as its own. */
  ran: BlockCounts[];
}

const judgements = new WeakMap<SignedAction, Judgement[]>();

/** What can differ between two answers to one question, given that hashes fix content. Others are never shared. */
const DISTINCTIONS: { [Name in HostFunctionName]?: (answer: unknown) => unknown } = {
  must_get_action: () => true,
  must_get_entry: () => true,
  must_get_valid_record: (record) => (record as ChainRecord).entry === null,
  must_get_agent_activity: (records) => (records as ChainRecord[]).length,
  verify_signature: (isValid) => isValid,
  dna_info: () => true,
  zome_info: () => true,
  trace: () => true,
};

/**
 * A WASM validator is a pure function of the op and the host's answers. Its verdict is reused only after this node's
 * own host has given the same answers to the same questions, so each node must still hold the dependencies.
 */
export function sharingVerdicts(
  { identity }: Zomes,
  { code, index: zomeIndex }: LoadedZome,
  op: ValidationOp,
  host: Host,
  validate: (host: Host) => Eventual<Verdict>,
): Eventual<Verdict> {
  if (!code.isPure) return validate(host);
  const hasEntry = "entry" in op && op.entry !== null;
  const earlier = judgements
    .get(op.signed)
    ?.find(
      (one) =>
        one.opType === op.type &&
        one.hasEntry === hasEntry &&
        one.code === code &&
        one.zomeIndex === zomeIndex &&
        one.identity === identity,
    );
  // Asking can have effects, such as a fetch or a line in the log. A validator that has to run after all is therefore
  // given the replies that are in already, and nothing shows whether there was an earlier verdict.
  const replies: Reply[] = [];
  const isAlike = earlier?.questions.every((question) => {
    replies.push(replyOf(host, question));
    return isAnsweredAlike(question, replies[replies.length - 1]);
  });
  if (earlier && isAlike) {
    for (const counts of earlier.ran) host.ran?.(counts);
    return earlier.verdict;
  }
  // No guest can catch that, so it need not run up to there, unless somebody counts what it runs.
  const last = replies.at(-1);
  if (last && "error" in last && last.error instanceof MissingDependencies && !host.ran)
    return { kind: "unresolved", dependencies: last.error.dependencies };

  const questions: Question[] = [];
  let asked = 0;
  const noting: Host = (name, input) => {
    const reply = replies[asked++];
    if (reply && "error" in reply) throw reply.error;
    const answer = reply ? (reply.answer as never) : host(name, input);
    const distinguish = DISTINCTIONS[name];
    if (distinguish && !isPromise(answer)) questions.push({ name, input, answer: distinguish(answer) });
    return answer;
  };
  const ran: BlockCounts[] = [];
  noting.ran = (counts) => {
    ran.push(counts);
    host.ran?.(counts);
  };
  return after(validate(noting), (verdict) => {
    if (earlier || verdict.kind === "unresolved" || asked !== questions.length) return verdict;
    const judgement = { code, zomeIndex, identity, opType: op.type, hasEntry, questions, verdict, ran };
    judgements.set(op.signed, [...(judgements.get(op.signed) ?? []), judgement]);
    return verdict;
  });
}

function replyOf(host: Host, { name, input }: Question): Reply {
  try {
    return { answer: host(name, input) };
  } catch (error) {
    return { error };
  }
}

function isAnsweredAlike({ name, answer }: Question, reply: Reply): boolean {
  return "answer" in reply && !isPromise(reply.answer) && DISTINCTIONS[name]?.(reply.answer) === answer;
}
