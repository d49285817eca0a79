import { jsonText, parseJson } from "../usage/exact-json.js";

export type Params = { [name: string]: unknown };
export type Methods = ReadonlyMap<string, (params: Params) => unknown>;

const MAX_BATCH = 1000;

const PARSE_ERROR = -32700;
const INVALID_REQUEST = -32600;
const METHOD_NOT_FOUND = -32601;
const INVALID_PARAMS = -32602;
const INTERNAL_ERROR = -32603;

export class ParamsError extends Error {}

/** Answers a JSON-RPC 2.0 request or batch. Null where no answer is due. */
export async function answer(text: string, methods: Methods): Promise<string | null> {
  let request: unknown;
  try {
    // `curl -d @file` sends a byte-order mark along.
    request = parseJson(text.replace(/^\ufeff/, ""));
  } catch (error) {
    return jsonText(failure(null, PARSE_ERROR, `That is not JSON: ${(error as Error).message}`));
  }
  if (!Array.isArray(request)) {
    const response = await respond(request, methods);
    return response && jsonText(response);
  }
  if (request.length === 0 || request.length > MAX_BATCH) {
    return jsonText(failure(null, INVALID_REQUEST, `A batch has from 1 to ${MAX_BATCH} requests.`));
  }
  // In turn, since calls that write to one chain at once would move each other's head.
  const responses: object[] = [];
  for (const one of request) {
    const response = await respond(one, methods);
    if (response) responses.push(response);
  }
  return responses.length > 0 ? jsonText(responses) : null;
}

async function respond(request: unknown, methods: Methods): Promise<object | null> {
  const { jsonrpc, id, method, params = {} } = Object(request) as Params;
  const hasValidId = id === undefined || id === null || ["string", "number", "bigint"].includes(typeof id);
  if (jsonrpc !== "2.0" || typeof method !== "string" || !hasValidId) {
    const form = 'A request is { "jsonrpc": "2.0", "id": 1, "method": "call", "params": { … } }.';
    return failure(hasValidId ? (id ?? null) : null, INVALID_REQUEST, form);
  }
  const response = await invoke(id, method, params ?? {}, methods);
  return id === undefined ? null : response;
}

async function invoke(id: unknown, method: string, params: unknown, methods: Methods): Promise<object> {
  const run = methods.get(method);
  if (!run)
    return failure(
      id,
      METHOD_NOT_FOUND,
      `There is no method ${method}. Choose from: ${[...methods.keys()].join(", ")}.`,
    );
  if (typeof params !== "object" || (Array.isArray(params) && params.length > 0)) {
    return failure(id, INVALID_PARAMS, "Give `params` as an object, by name.");
  }
  try {
    return { jsonrpc: "2.0", id, result: (await run(params as Params)) ?? null };
  } catch (error) {
    return failure(id, error instanceof ParamsError ? INVALID_PARAMS : INTERNAL_ERROR, (error as Error).message);
  }
}

function failure(id: unknown, code: number, message: string): object {
  return { jsonrpc: "2.0", id, error: { code, message } };
}
