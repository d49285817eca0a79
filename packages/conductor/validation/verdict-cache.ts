import type {
  ChainRecord,
  HostFunctionName,
  HostInput,
  SignedAction,
  ValidationOp,
  Verdict,
} from "../../protocol/index.js";
import { after, isPromise, type BlockCounts, type Eventual, type Host, type Zome } from "../../ribosome/index.js";
import type { LoadedZome, Zomes } from "../base/zomes.js";

interface Question {
  name: HostFunctionName;
  input: HostInput<HostFunctionName>;
  answer: unknown;
}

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
  if (earlier?.questions.every((question) => isAnsweredAlike(host, question))) {
    for (const counts of earlier.ran) host.ran?.(counts);
    return earlier.verdict;
  }
  if (earlier) return validate(host);

  const questions: Question[] = [];
  let asked = 0;
  const noting: Host = (name, input) => {
    asked++;
    const answer = host(name, input);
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
    if (verdict.kind === "unresolved" || asked !== questions.length) return verdict;
    const judgement = { code, zomeIndex, identity, opType: op.type, hasEntry, questions, verdict, ran };
    judgements.set(op.signed, [...(judgements.get(op.signed) ?? []), judgement]);
    return verdict;
  });
}

function isAnsweredAlike(host: Host, { name, input, answer }: Question): boolean {
  try {
    const now = host(name, input);
    if (!isPromise(now)) return DISTINCTIONS[name]?.(now) === answer;
    now.catch(() => {});
    return false;
  } catch {
    return false;
  }
}
