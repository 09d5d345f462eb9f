import { tryParseJson } from "../base/json";
import { classify } from "./classify";
import { effectOf, type Transport } from "./transport";

const DEFAULT_BATCH_SIZE = 20;
/** A node that fails this many batches in a row, whatever it says, is taken to refuse their size. */
const MAX_FAILED_BATCHES = 3;
/** A size that was lowered for a passing fault is tried again after this many requests. */
const REQUESTS_BEFORE_RESET = 5_000;

/** An HTTP response, whatever its status. */
export interface HttpReply {
  status: number;
  body: string;
  retryAfter?: string;
}

/** Posts JSON once. */
export type Post = (body: string, signal?: AbortSignal) => Promise<HttpReply>;

interface JsonRpcAnswer {
  id?: unknown;
  result?: unknown;
  error?: unknown;
}

interface Queued {
  payload: { jsonrpc: "2.0"; id: number; method: string; params: readonly unknown[] };
  signal?: AbortSignal;
  resolve: (result: unknown) => void;
  reject: (error: unknown) => void;
}

/** JSON-RPC over HTTP. Reads that are made together go in one batch, which shrinks to the size that the node takes. */
export function httpTransport(url: string, post: Post = fetchPost(url), maxBatchSize = DEFAULT_BATCH_SIZE): Transport {
  let batchSize = maxBatchSize;
  let failedBatches = 0;
  let nextId = 1;
  let queue: Queued[] = [];

  function dispatch(requests: Queued[]): void {
    const wanted = requests.filter(({ signal }) => !signal?.aborted);
    const size = batchSize;
    for (let start = 0; start < wanted.length; start += size) {
      const batch = wanted.slice(start, start + size);
      const sent = batch.length === 1 ? sendOne(batch[0]) : sendBatch(batch);
      sent.catch((error: unknown) => batch.forEach(({ reject }) => reject(error)));
    }
  }

  function flush(): void {
    const requests = queue;
    queue = [];
    dispatch(requests);
  }

  async function sendOne({ payload, signal, resolve }: Queued): Promise<void> {
    const reply = await post(JSON.stringify(payload), signal);
    const [answer] = [tryParseJson(reply.body)].flat() as (JsonRpcAnswer | undefined)[];
    if (!succeeded(answer)) throw failureOf(reply, answer);
    resolve(answer.result);
  }

  async function sendBatch(batch: Queued[]): Promise<void> {
    const reply = await post(JSON.stringify(batch.map(({ payload }) => payload)), whenAllAbort(batch));
    const answers = [tryParseJson(reply.body)].flat() as (JsonRpcAnswer | undefined)[];
    const failed = answers.every((answer) => !succeeded(answer)) && reply.status >= 300;
    failedBatches = failed ? failedBatches + 1 : 0;

    const refused = batch.filter(({ payload, resolve, reject }) => {
      const own = answers.find((answer) => answer?.id === payload.id);
      if (succeeded(own)) return void resolve(own.result);
      const failure = failureOf(reply, own ?? answers.find((answer) => answer?.error));
      const { kind } = classify(failure, payload.method);
      // A node that gives no answer of its own to a request, and no reason that we know, refuses the batch itself.
      const isUnexplained = (!own || failed) && ["refused", "unreachable", "unsupported"].includes(kind);
      if (kind === "batch" || isUnexplained || failedBatches >= MAX_FAILED_BATCHES) return true;
      return void reject(failure);
    });
    if (refused.length === 0) return;
    batchSize = Math.min(batchSize, Math.floor(batch.length / 2));
    failedBatches = 0;
    dispatch(refused);
  }

  return {
    url,
    send: (method, params, { signal, alone }) =>
      new Promise((resolve, reject) => {
        if (nextId % REQUESTS_BEFORE_RESET === 0) batchSize = maxBatchSize;
        const request: Queued = { payload: { jsonrpc: "2.0", id: nextId++, method, params }, signal, resolve, reject };
        if (alone || batchSize === 1 || effectOf(method) !== "read") dispatch([request]);
        else if (queue.push(request) === 1) (globalThis.setImmediate ?? setTimeout)(flush);
      }),
  };
}

function succeeded(answer: JsonRpcAnswer | undefined): answer is JsonRpcAnswer {
  return answer?.result !== undefined && answer.error == null;
}

// In the shape that `classify` reads. A body that is no JSON-RPC error is often a whole page, of which the text is kept.
function failureOf({ status, body, retryAfter }: HttpReply, answer?: JsonRpcAnswer): Error {
  const { error = answer } = answer ?? {};
  const text = typeof error === "string" ? error : body.slice(0, 1_000).replace(/(<[^>]*>|\s)+/g, " ");
  const message = status < 300 && !answer?.error ? `Invalid JSON-RPC response: ${text}` : text;
  return Object.assign(new Error(message), { status, headers: { "retry-after": retryAfter }, error });
}

function whenAllAbort(batch: Queued[]): AbortSignal {
  const controller = new AbortController();
  const abort = (): void => {
    if (batch.every(({ signal }) => signal?.aborted)) controller.abort();
  };
  for (const { signal } of batch) signal?.addEventListener("abort", abort, { once: true });
  return controller.signal;
}

/** Posts with `fetch`. `headersOf` gives further headers for a body, such as its signature. */
export function fetchPost(url: string, headersOf?: (body: string) => Promise<Record<string, string>>): Post {
  // fetch refuses a URL that holds a user and a password.
  const target = new URL(url);
  const headers: Record<string, string> = { "content-type": "application/json" };
  if (target.username || target.password) {
    const bytes = `${target.username}:${target.password}`.replace(/%([\da-f]{2})/gi, (_, hex: string) =>
      String.fromCharCode(parseInt(hex, 16)),
    );
    headers.authorization = `Basic ${btoa(bytes)}`;
    target.username = target.password = "";
  }
  return async (body, signal) => {
    const response = await fetch(target, {
      method: "POST",
      headers: { ...headers, ...(await headersOf?.(body)) },
      body,
      signal,
    });
    const retryAfter = response.headers.get("retry-after") ?? undefined;
    return { status: response.status, body: await response.text(), retryAfter };
  };
}
