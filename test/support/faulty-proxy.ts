import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { id, keccak256 } from "ethers";
import { type Clock, systemClock } from "../../src/base/clock";
import type { Eip1193 } from "../../src/chain/transport";
import { isSend, type NodeTraits, nodeWithTraits, type RpcAnswer, type RpcCall } from "./node-traits";

/** The API key in the proxy's URL, which no message may show. */
export const API_KEY = "s3cretApiKey";

type Reply = { status: number; body: string; retryAfter?: string } | { error: RpcAnswer["error"] } | "cut" | "hang";

const page = (status: number, text: string) => ({
  status,
  body: `<html><body><h1>${status} ${text}</h1></body></html>`,
});
const error = (code: number, message: string) => ({ error: { code, message } });

// A fault whose name starts with `lost` lets the request through, and loses its reply.
const REPLIES = {
  "503": page(503, "Service Unavailable"),
  cut: "cut",
  "429": { ...page(429, "Too Many Requests"), retryAfter: "1" },
  "rate-limit": error(-32016, "over rate limit"),
  "limit-exceeded": error(-32005, "request rate exceeded"),
  indexing: error(-32000, "transaction indexing is in progress"),
  "not-json": { status: 200, body: "<html>maintenance</html>" },
  hang: "hang",
  "lost-cut": "cut",
  "lost-502": page(502, "Bad Gateway"),
  "lost-504": page(504, "Gateway Timeout"),
  "lost-timeout": error(-32002, "request timed out"),
  "lost-known": error(-32000, "already known"),
  "lost-429": page(429, "Too Many Requests"),
} satisfies Record<string, Reply>;

/** A fault that hits one request, and is gone at the next. */
export type PassingFault = keyof typeof REPLIES;
export const PASSING_FAULTS = Object.keys(REPLIES) as PassingFault[];

export interface FaultyProxyOptions extends NodeTraits {
  /** For `failureRate`, and a replica's `share`. */
  seed?: number;
  /** Times the traits. Give the product the same one. */
  clock?: Clock;
}

export type FaultyProxy = Awaited<ReturnType<typeof startFaultyProxy>>;

/**
 * A hosted node on loopback, in front of anvil's URL or a Hardhat provider. Every field may be changed while it runs.
 * @example
 * const proxy = await startFaultyProxy(anvil.url, { maxLogBlocks: 10 });
 * proxy.failAt(3, "503"); // The third HTTP request from now.
 * proxy.failAt(1, "lost-502", "eth_sendRawTransaction");
 */
export async function startFaultyProxy(upstream: string | Eip1193, options: FaultyProxyOptions = {}) {
  const { seed = 1, clock = systemClock, ...traits } = options;
  const random = seeded(seed);
  let planned: { left: number; fault: PassingFault; method?: string }[] = [];

  const proxy = {
    url: "",
    traits: traits as NodeTraits,
    /** The share of HTTP requests that get one of `faults`, chosen by the seed. */
    failureRate: 0,
    faults: PASSING_FAULTS,
    /** Answers a call itself, or gives undefined to let it pass. */
    intercept: undefined as
      | ((call: RpcCall, pass: () => Promise<RpcAnswer>) => RpcAnswer | undefined | Promise<RpcAnswer | undefined>)
      | undefined,
    /** Picks calls to refuse in words that no client knows, with the URL in them. */
    refuses: (_call: RpcCall) => false,
    /** The methods of each HTTP request so far. */
    requests: [] as string[][],
    /** How many requests have neither an answer nor a closed connection. */
    open: 0,
    /** Each fault that has hit, and the first method of its request. */
    hits: [] as { fault: PassingFault; method: string }[],
    /** The hash of each send that the chain accepted, repeats included. */
    sent: [] as string[],
    /** Puts one fault at the `nth` HTTP request from now, counting only those with `method` if it is given. */
    failAt: (nth: number, fault: PassingFault, method?: string) => void planned.push({ left: nth, fault, method }),
    /** Forgets planned faults, and all that was counted. */
    reset() {
      planned = [];
      for (const list of [proxy.requests, proxy.hits, proxy.sent]) list.length = 0;
    },
    /** Replaces the last blocks with as many empty ones. Their transactions do not come back. It needs anvil. */
    async reorg(depth: number) {
      const answer = await forward({ method: "anvil_reorg", params: [depth, []] });
      if (answer.error) throw new Error(answer.error.message);
    },
    stop: () => void server.close().closeAllConnections(),
  };

  async function forward({ method, params }: RpcCall): Promise<RpcAnswer> {
    if (isSend(method) && proxy.traits.dropsSends) {
      return { result: typeof params[0] === "string" ? keccak256(params[0]) : id(JSON.stringify(params)) };
    }
    const answer = await askUpstream(upstream, { method, params });
    if (isSend(method) && answer.result) proxy.sent.push(answer.result);
    return answer;
  }

  const node = nodeWithTraits(forward, proxy.traits, { clock, random });
  async function answer(call: RpcCall): Promise<RpcAnswer> {
    if (proxy.refuses(call)) return error(-32000, `not on the plan of ${API_KEY}, see ${proxy.url}`);
    return (await proxy.intercept?.(call, () => node(call))) ?? node(call);
  }

  function pickFault(methods: string[]): PassingFault | undefined {
    const counted = planned.filter(({ method }) => method === undefined || methods.includes(method));
    const [due] = counted.filter((plan) => --plan.left === 0);
    if (due || random() >= proxy.failureRate) return due?.fault;
    return proxy.faults[Math.floor(random() * proxy.faults.length)];
  }

  async function serve(body: RpcCall | RpcCall[], response: ServerResponse) {
    const calls = [body].flat();
    const methods = calls.map(({ method }) => method);
    proxy.requests.push(methods);
    const reply = (answers: RpcAnswer[], status = 200) => {
      const all = answers.map((each, index) => ({ ...each, jsonrpc: "2.0", id: calls[index].id }));
      response.writeHead(status, { "content-type": "application/json" });
      response.end(JSON.stringify(Array.isArray(body) ? all : all[0]));
    };

    const { status, batch } = proxy.traits;
    if (status) return response.writeHead(status).end(`${status}: the key ${API_KEY} of ${proxy.url} is not valid`);
    if (batch && Array.isArray(body) && body.length > batch.max) {
      const refusal = error(-32014, `at most ${batch.max} calls in a batch`);
      if (batch.refusal === "null-id") return response.end(JSON.stringify({ jsonrpc: "2.0", id: null, ...refusal }));
      return reply(
        calls.map(() => refusal),
        500,
      );
    }

    const fault = pickFault(methods);
    if (!fault) return reply(await Promise.all(calls.map(answer)));
    proxy.hits.push({ fault, method: methods[0] });
    if (fault.startsWith("lost")) await Promise.all(calls.map(answer));
    // Only a send can be already known.
    const faulty: Reply = REPLIES[fault === "lost-known" && !isSend(methods[0]) ? "lost-timeout" : fault];
    if (faulty === "hang") return;
    if (faulty === "cut") return response.destroy();
    if ("error" in faulty) return reply(calls.map(() => faulty));
    response.writeHead(faulty.status, faulty.retryAfter ? { "retry-after": faulty.retryAfter } : {}).end(faulty.body);
  }

  // A test may stop either end while a request is on its way.
  const server = createServer((request, response) => {
    proxy.open++;
    response.once("close", () => proxy.open--);
    json(request)
      .then((body) => serve(body as RpcCall, response))
      .catch(() => response.destroy());
  });
  // On a loaded machine, closing an idle connection can cut a request that no test asked to cut.
  server.keepAliveTimeout = 600_000;
  await once(server.listen(0, "127.0.0.1"), "listening");
  proxy.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/v2/${API_KEY}`;
  return proxy;
}

async function askUpstream(upstream: string | Eip1193, { method, params }: RpcCall): Promise<RpcAnswer> {
  if (typeof upstream === "string") {
    const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
    const response = await fetch(upstream, { method: "POST", headers: { "content-type": "application/json" }, body });
    return (await response.json()) as RpcAnswer;
  }
  try {
    return { result: await upstream.request({ method, params }) };
  } catch (thrown) {
    const {
      code = -32000,
      message,
      data,
      transactionHash,
    } = thrown as Required<RpcAnswer>["error"] & { transactionHash?: string };
    // geth gives a send its hash, and leaves a revert to the receipt.
    if (isSend(method) && transactionHash) return { result: transactionHash };
    return { error: typeof data === "string" ? { code: 3, message: "execution reverted", data } : { code, message } };
  }
}

// A linear congruential generator, of which only the high bits are used.
export function seeded(seed: number): () => number {
  let state = Number(id(String(seed)).slice(0, 10));
  return () => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32;
}
