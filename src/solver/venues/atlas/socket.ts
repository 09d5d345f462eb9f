import { EventEmitter, once } from "node:events";
import WebSocket from "ws";
import { z } from "zod";
import { type Clock, systemClock } from "../../../base/clock";
import { tryParseJson } from "../../../base/json";
import { backoffMs } from "../../../base/retry";
import { abortOnTimeout } from "../../../base/timeout";
import { AUCTION_NOT_FOUND, METHODS, SOLVER_PATH, TOPIC } from "../../../protocol/gateway-wire";
import { redactGatewayText } from "./gateway-text";

const MISSED_PINGS = 3;
const ANSWER_TIMEOUT_MS = 15_000;
const RECONNECT = { firstMs: 100, maxMs: 10_000 };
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
  #cancelRetry?: () => void;
  #subscribed = false;
  #closed = false;
  #failures = 0;
  #lastId = 0;

  constructor(
    url: string,
    private readonly pingMs: number,
    private readonly listener: SocketListener,
    readonly clock: Clock = systemClock,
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
    const ms = until - this.clock.now();
    if (!this.#subscribed && ms > 0) {
      const subscribed = (limit: AbortSignal): Promise<unknown> => once(this.#events, "subscribed", { signal: limit });
      await abortOnTimeout(subscribed, { ms, signal, clock: this.clock }).catch(() => undefined);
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
        cancelTimer();
        this.#waiting.delete(String(id));
        resolve(answer);
      };
      const cancelTimer = this.clock.setTimer(ANSWER_TIMEOUT_MS, () => finish(undefined));
      this.#waiting.set(String(id), finish);
      socket.send(JSON.stringify({ jsonrpc: "2.0", id, method, params }));
    });
  }

  /** Ends the connection for good. */
  close(): void {
    this.#closed = true;
    this.#cancelRetry?.();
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
    const ping = (): void => {
      if (missed++ === MISSED_PINGS) return drop("it fell silent");
      cancelPing = this.clock.setTimer(this.pingMs, ping);
      if (!this.#subscribed) return;
      // Only a connection that lasts ends the backoff.
      this.#failures = 0;
      socket.ping();
    };
    let cancelPing = this.clock.setTimer(this.pingMs, ping);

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
      cancelPing();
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
      const pause = backoffMs(this.#failures++, RECONNECT);
      // Every client of a gateway loses it at the same moment, so the pause is random.
      const retryMs = Math.round(pause * (0.5 + Math.random() / 2));
      this.#cancelRetry = this.clock.setTimer(retryMs, () => this.#connect());
      this.listener.down(reason, retryMs);
    }
    this.#events.emit("attempted");
  }

  #receive(text: string): void {
    for (const entry of [tryParseJson(text)].flat()) {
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
