/** Raised whenever a field of `AuditReport` changes its meaning or goes. */
export const REPORT_VERSION = 1;

/** In the order in which a report lists them. */
export const KINDS = ["panic", "race", "conflict", "order", "unvalidated", "forgery", "exposure"] as const;

/** What sort of fault a finding is. */
export type FindingKind = (typeof KINDS)[number];

/** A "defect" is something that no design could want. A "question" may be meant, as a wiki lets anyone edit. */
export type Severity = "defect" | "question";

/** One fault of the app, which its test has shown in a network of its own. */
export interface AuditFinding {
  /** The same for every seed and build, such as `forgery:posts_integrity/Post:delete`. */
  id: string;
  /** What sort of fault it is. */
  kind: FindingKind;
  /** Whether it is surely a defect, or a question for the app's author. */
  severity: Severity;
  /** One sentence, which names the field or the operation at fault. */
  title: string;
  /** What to change, in one sentence. */
  advice: string;
  /** The role of the DNA in which it was found. */
  role: string;
  /** The zome to change. */
  zome: string;
  /** The coordinators' functions in which it shows, or which write the type at fault. */
  functions: string[];
  /** Null if it is not about one entry type. */
  entryType: string | null;
  /** The shortest way to it that was found, a sentence for each step. */
  steps: string[];
  /** The path of a test that fails under `node --test` until the app is mended. */
  test: string;
  /** The path of that test's trace. */
  trace: string;
  /** The baseline's reason, if it accepts this finding. */
  accepted?: string;
}

/** What validation said to one attempt. It is "untried" if the audit never had a record to try it on. */
export interface Permission {
  /** Whether validation let the attempt through. */
  verdict: "allowed" | "refused" | "untried";
  /** The validator's own words, if it refused. */
  reason?: string;
}

/** Who may do one thing to one entry or link type. Links cannot be updated. */
export interface PermissionRow {
  /** The role of the DNA. */
  role: string;
  /** The integrity zome. */
  zome: string;
  /** Whether the row is about an entry type or a link type. */
  kind: "entry" | "link";
  /** An entry type's name. WASM knows a link type only by number, so it may be "link 2". */
  type: string;
  /** Of a link type: what it was seen to join, such as "Post → Comment". */
  joins?: string;
  /** What was tried. */
  operation: "create" | "update" | "delete";
  /** The agent who wrote the record. */
  author: Permission;
  /** An agent with no part in the app, who publishes the action without the coordinator. */
  others: Permission;
}

/** Something about which the audit's silence says nothing. */
export interface Unreached {
  /** The role of the DNA. */
  role: string;
  /** The zome that declares it. */
  zome: string;
  /** Whether it is a function, an entry type or a link type. */
  kind: "function" | "entry" | "link";
  /** The name of the function or the type. */
  name: string;
  /** Why, as a sentence. */
  reason: string;
}

/** How far the audit got with one function. */
export interface ReachedFunction {
  /** The role of the DNA. */
  role: string;
  /** The coordinator zome. */
  zome: string;
  /** The function's name. */
  name: string;
  /** How often it was called. */
  calls: number;
  /** How many of the calls succeeded. */
  succeeded: number;
  /** How many of the calls that succeeded wrote to the chain. */
  wrote: number;
}

/** What `audit` resolves to, and `fermata audit --json` prints. */
export interface AuditReport {
  /** The version of this format. */
  version: typeof REPORT_VERSION;
  /** The app's name. */
  app: string;
  /** The path of the app's bundle, if it has one. */
  bundle: string | null;
  /** The seed that repeats this audit. */
  seed: number;
  /** How many short networks the app was played in. */
  runs: number;
  /** Defects first, then by kind and id. */
  findings: AuditFinding[];
  /** Who may create, update and delete each entry and link type. */
  permissions: PermissionRow[];
  /** The functions and types that the audit could not try. */
  unreached: Unreached[];
  /** How far the audit got with each function. */
  functions: ReachedFunction[];
  /** What else the reader should know, such as that properties were made up. */
  notes: string[];
  /** The path of the HTML page. */
  page: string;
}

/** How far an audit is. It plays the app first, and then proves each suspicion by a test. */
export interface AuditProgress {
  /** Whether it is still playing the app, or is proving its suspicions. */
  phase: "playing" | "proving";
  /** How many runs, or suspicions, this phase has finished. */
  done: number;
  /** How many this phase has in all. Under a time limit the number of runs is not known, and this is null. */
  total: number | null;
  /** How many of the app's functions have succeeded so far. */
  succeeded: number;
  /** How many functions the app has. */
  functions: number;
  /** Suspicions while it plays, and findings while it proves. */
  found: number;
}

/** The options of `audit`. Paths are relative to the working folder. */
export interface AuditOptions {
  /** 1 by default. The same seed and number of runs give the same report, with any number of workers. */
  seed?: number;
  /** How many short networks to play the app in. By default it follows from the number of functions. */
  runs?: number;
  /** Ends the play early enough for the audit to take about this long. */
  timeMs?: number;
  /** How many processes to use; one for each core by default, and at most 8. */
  workers?: number;
  /** The folder for the page, the tests and the traces; "fermata-audit" by default. */
  output?: string;
  /** Traces of the app's own tests, or folders of them, whose calls the audit starts from. */
  learn?: string | string[];
  /** A module that exports `properties`, `membraneProof` or `firstSteps`. */
  setup?: string;
  /** A file of findings that are known and accepted. */
  baseline?: string;
  /** Is told how far the audit has got, as it goes on. */
  onProgress?: (progress: AuditProgress) => void;
}
