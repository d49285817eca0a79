import { counted, type Markup, markup } from "../../trace/index.js";
import type { AuditReport, Permission } from "../model/report.js";
import { byType, byZome, OPERATIONS, type TypePermissions } from "./wording.js";

type Operation = (typeof OPERATIONS)[number];

export function permissionsSection(report: AuditReport): Markup {
  const zomes = byZome(report, byType(report.permissions));
  return markup`<section id="permissions"><h2>Who may do what</h2>
<p class="lead">What honest peers accept from a record's author, and from anyone else who publishes the action without your coordinator zome. Refusals are in the validator's own words, and a change that anyone may make to another's record is highlighted.</p>
${zomes.length === 0 && markup`<p class="card nothing">The app has no entry or link types.</p>`}
${zomes.map(([zome, types]) => zomeTable(zome, types))}</section>`;
}

function zomeTable(zome: string, types: TypePermissions[]): Markup {
  return markup`<details class="card zome" open><summary><code>${zome}</code><span class="facts">${counted(types.length, "type")}</span></summary>
<div class="scroller"><table class="permissions">
<thead><tr><th>Type</th><th>Who</th>${OPERATIONS.map((operation) => markup`<th>${operation}</th>`)}</tr></thead>
${types.map(typeRows)}</table></div></details>\n`;
}

function typeRows({ kind, type, joins, operations }: TypePermissions): Markup {
  const [ofAuthor, ofOthers] = [
    OPERATIONS.map((operation) => cell(operations[operation]?.author)),
    OPERATIONS.map((operation) => othersCell(operation, operations[operation])),
  ];
  return markup`<tbody><tr><th rowspan="2" scope="rowgroup"><code>${type}</code><small>${joins ?? kind}</small></th>
<th scope="row">Its author</th>${ofAuthor}</tr><tr><th scope="row">Anyone else</th>${ofOthers}</tr></tbody>\n`;
}

function othersCell(operation: Operation, attempts: TypePermissions["operations"][Operation]): Markup {
  if (!attempts) return cell(undefined);
  const { author, others } = attempts;
  if (others.reason && others.reason === author.reason)
    return markup`<td><span class="verdict">${others.verdict}</span> <small>for the same reason</small></td>`;
  return cell(others, others.verdict === "allowed" && operation !== "create");
}

function cell(permission: Permission | undefined, standsOut = false): Markup {
  if (!permission) return markup`<td></td>`;
  const { verdict, reason } = permission;
  return markup`<td><span class="verdict ${verdict}${standsOut && " open"}">${verdict}</span>${reason ? markup` <q>${reason}</q>` : ""}</td>`;
}
