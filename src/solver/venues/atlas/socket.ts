import { EventEmitter, once } from "node:events";
import WebSocket from "ws";
import { z } from "zod";
import { AUCTION_NOT_FOUND, METHODS, SOLVER_PATH, TOPIC } from "../../../protocol/gateway-wire";
import { tryParseJson as parseJson } from "../../../base/json";
import { redactGatewayText } from "./gateway-text";

const MISSED_PINGS = 3;
const ANSWER_LIMIT_MS = 15_000;
const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 10_000;
const MAX_MESSAGE_BYTES = 4 * 2 ** 20;

const messageSchema = z.looseObject({ id: z.unknown().optional(), method: z.unknown().optional() });

/** A gateway's answer. Without one, the request may or may not have arrived. */
export type GatewayAnswer = { accepted: true } | { accepted: false; late: boolean; message: string } | undefined;

/** What a connection tells its owner. Reasons never hold the URL. */
export interface SocketListener {
  notification(params: unknown): void;
  garbage(): void;
  up(): void;
  down(reason: string, retryMs: number): void;
}

/** A subscription to a gateway that outlives its connections. */
export class GatewaySocket {
  readonly #events = new EventEmitter().setMaxListeners(0);
  readonly #waiting = new Map<string, (answer: GatewayAnswer) => void>();
  readonly #url: string;
  #socket?: WebSocket;
  #retry?: NodeJS.Timeout;
  #subscribed = false;
  #closed = false;
  #failures = 0;
  #lastId = 0;

  constructor(
    url: string,
    private readonly pingMs: number,
    private readonly listener: SocketListener,
  ) {
    this.#url = url;
  }

  /** Resolves when the first attempt has succeeded or failed. Further attempts follow until `close`. */
  async open(): Promise<void> {
    this.#connect();
    await once(this.#events, "attempted");
  }

  /** Whether there is a subscription, after waiting for one until `until`. */
  async ready(until: number, signal: AbortSignal): Promise<boolean> {
    if (!this.#subscribed && !signal.aborted && Date.now() < until) {
      const limit = new AbortController();
      const abort = (): void => limit.abort();
      const timer = setTimeout(abort, until - Date.now());
      signal.addEventListener("abort", abort);
      await once(this.#events, "subscribed", { signal: limit.signal }).catch(() => undefined);
      clearTimeout(timer);
      signal.removeEventListener("abort", abort);
    }
    return this.#subscribed;
  }

  /** Sends at once, and gives up on the answer when the connection ends or stays silent. */
  request(method: string, params: unknown[]): Promise<GatewayAnswer> {
    const socket = this.#socket;
    if (socket?.readyState !== WebSocket.OPEN) return Promise.resolve(undefined);
    const id = ++this.#lastId;
    return new Promise((resolve) => {
      const finish = (answer: GatewayAnswer): void => {
        clearTimeout(timer);
        this.#waiting.delete(String(id));
        resolve(answer);
      };
      const timer = setTimeout(() => finish(undefined), ANSWER_LIMIT_MS);
      this.#waiting.set(String(id), finish);
      socket.send(JSON.stringify({ jsonrpc: "2.0", id, method, params }));
    });
  }

  /** Ends the connection for good. */
  close(): void {
    this.#closed = true;
    clearTimeout(this.#retry);
    this.#socket?.terminate();
  }

  #connect(): void {
    const socket = new WebSocket(this.#url, { maxPayload: MAX_MESSAGE_BYTES, perMessageDeflate: false });
    this.#socket = socket;
    let reason: string | undefined;
    const drop = (why: string): void => {
      reason ??= why;
      socket.terminate();
    };

    // Counting pings, and not time, keeps a stall of our own from passing for the gateway's silence.
    let missed = 0;
    const heard = (): void => void (missed = 0);
    const pinger = setInterval(() => {
      if (missed++ === MISSED_PINGS) return drop("it fell silent");
      if (!this.#subscribed) return;
      // Only a connection that lasts ends the backoff.
      this.#failures = 0;
      socket.ping();
    }, this.pingMs);

    socket.on("open", heard).on("ping", heard).on("pong", heard);
    socket.on("message", (data: Buffer) => {
      heard();
      this.#receive(data.toString());
    });
    socket.on("open", () => void this.#subscribe(drop));
    socket.on("unexpected-response", (_, { statusCode }) => {
      drop(
        `it answered with HTTP ${statusCode}${statusCode === 404 ? `, and a gateway's URL ends in ${SOLVER_PATH}` : ""}`,
      );
    });
    // The message of a network error names the host.
    socket.on("error", ({ code }: NodeJS.ErrnoException) => (reason ??= code ?? "the connection failed"));
    socket.on("close", (code) => {
      clearInterval(pinger);
      this.#lost(reason ?? `it closed with code ${code}`);
    });
  }

  async #subscribe(drop: (why: string) => void): Promise<void> {
    const answer = await this.request(METHODS.subscribe, [TOPIC]);
    if (!answer?.accepted) return drop("it did not accept the subscription");
    if (this.#socket?.readyState !== WebSocket.OPEN) return;
    this.#subscribed = true;
    this.listener.up();
    this.#events.emit("subscribed");
    this.#events.emit("attempted");
  }

  #lost(reason: string): void {
    this.#subscribed = false;
    for (const finish of [...this.#waiting.values()]) finish(undefined);
    if (!this.#closed) {
      const pause = Math.min(FIRST_PAUSE_MS * 2 ** this.#failures++, LONGEST_PAUSE_MS);
      // Every client of a gateway loses it at the same moment.
      const retryMs = Math.round(pause * (0.5 + Math.random() / 2));
      this.#retry = setTimeout(() => this.#connect(), retryMs);
      this.listener.down(reason, retryMs);
    }
    this.#events.emit("attempted");
  }

  #receive(text: string): void {
    for (const entry of [parseJson(text)].flat()) {
      const { data: message } = messageSchema.safeParse(entry);
      if (!message) this.listener.garbage();
      else if (message.method === METHODS.notification) this.listener.notification(message.params);
      else if (typeof message.id === "number" || typeof message.id === "string") {
        this.#waiting.get(String(message.id))?.(answerOf(message.error, this.#url));
      }
    }
  }
}

// A good answer is null, "null" or an id, so only an error tells anything.
function answerOf(error: unknown, url: string): GatewayAnswer {
  if (error === undefined || error === null) return { accepted: true };
  const message = typeof error === "string" ? error : (error as { message?: unknown }).message;
  const text = typeof message === "string" ? message : "";
  const late = text.toLowerCase().includes(AUCTION_NOT_FOUND.toLowerCase());
  return { accepted: false, late, message: redactGatewayText(text, url) };
}
