export { audit } from "./audit.js";
export type {
  AuditFinding,
  AuditOptions,
  AuditProgress,
  AuditReport,
  FindingKind,
  Permission,
  PermissionRow,
  ReachedFunction,
  Severity,
  Unreached,
} from "./model/report.js";
export { type AuditSetup, type ForPlayers, setUpPlayers } from "./stage/set-up.js";
