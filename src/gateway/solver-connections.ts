import { randomBytes } from "node:crypto";
import { EventEmitter } from "node:events";
import type { WebSocket } from "ws";
import { z } from "zod";
import { AtlasError } from "../base/errors";
import type { Auction } from "../auctioneer";
import { answer, CODES, onlyParam, JsonRpcError, oversized } from "./json-rpc";
import type { GatewaySettings } from "./settings";
import { AUCTION_NOT_FOUND, METHODS, submissionSchema, TOPIC } from "../protocol/gateway-wire";

const LOGGED_REFUSALS = 100;
const topicSchema = z.literal(TOPIC);

interface Connection {
  socket: WebSocket;
  /** Each id, and whether the client has been told it. No notification may overtake that answer. */
  subscriptions: Map<string, boolean>;
  refusals: number;
  ip: string;
  /** Whether a ping is unanswered. */
  isSilent?: boolean;
}

/** The solvers that are connected. Emits `change` when one subscribes, and when all are dropped. */
export class SolverConnections extends EventEmitter {
  readonly #connections = new Set<Connection>();

  constructor(
    private readonly settings: GatewaySettings,
    private readonly findAuction: (id: string) => Auction | undefined,
  ) {
    super();
  }

  /** Whether there is no room for another connection. */
  get full(): boolean {
    return this.#connections.size >= this.settings.limits.connections;
  }

  /** How many connections have a subscription. */
  get subscribers(): number {
    return [...this.#connections].filter(({ subscriptions }) => [...subscriptions.values()].includes(true)).length;
  }

  /** Serves a new socket. */
  admit(socket: WebSocket, ip: string): void {
    const connection: Connection = { socket, subscriptions: new Map(), refusals: 0, ip };
    this.#connections.add(connection);
    socket.on("close", () => this.#connections.delete(connection));
    socket.on("error", ({ message }) => this.settings.log(`Closed a solver's connection: ${message}.`));
    // ws answers pings itself, into the same buffer.
    socket.on("ping", () => this.#keepsUp(connection));
    socket.on("pong", () => (connection.isSilent = false));
    socket.on("message", (data: Buffer) => {
      const { messageBytes } = this.settings.limits;
      connection.isSilent = false;
      if (data.length > messageBytes) this.#send(connection, oversized(data.toString(), messageBytes));
      else void this.#serve(connection, data.toString());
    });
  }

  /** How many connections an IP address has. */
  countFrom(ip: string): number {
    return [...this.#connections].filter((connection) => connection.ip === ip).length;
  }

  /** Pings every connection, which keeps proxies from closing it, and cuts those that ignored the last ping. */
  ping(): void {
    for (const connection of this.#connections) {
      if (connection.isSilent) this.#drop(connection);
      else connection.socket.ping();
      connection.isSilent = true;
    }
  }

  /** Sends an auction's notification to each subscription without waiting for any, and gives the number of subscribers. */
  announce(notification: string): number {
    for (const connection of this.#connections) {
      for (const [id, told] of connection.subscriptions) {
        const params = `{"subscription":"${id}","result":${notification}}`;
        if (told) this.#send(connection, `{"jsonrpc":"2.0","method":"${METHODS.notification}","params":${params}}`);
      }
    }
    return this.subscribers;
  }

  /** Cuts every connection with no closing handshake, as a network fault would. */
  dropAll(): void {
    for (const connection of this.#connections) this.#drop(connection);
    this.emit("change");
  }

  async #serve(connection: Connection, text: string): Promise<void> {
    if (!this.#connections.has(connection)) return;
    const made: string[] = [];
    const dispatch = (method: string, params: unknown): unknown => {
      if (method === METHODS.submit) return this.#submit(connection, params);
      if (method === METHODS.subscribe) return made[made.push(this.#subscribe(connection, params)) - 1];
      const served = `The WebSocket serves ${METHODS.subscribe} and ${METHODS.submit}. Use HTTP for the others.`;
      throw new JsonRpcError(CODES.method, `Method not found. ${served}`);
    };
    const reply = await answer(text, dispatch, this.settings.limits.batchCalls);
    if (reply !== undefined) this.#send(connection, reply);
    for (const id of made) connection.subscriptions.set(id, true);
    if (made.length > 0) this.emit("change");
  }

  #subscribe({ subscriptions }: Connection, params: unknown): string {
    onlyParam(params, topicSchema);
    if (subscriptions.size >= this.settings.limits.subscriptions) {
      const summary = `This connection has its ${subscriptions.size} subscriptions.`;
      throw new AtlasError("LIMIT_EXCEEDED", summary, "Subscribe once: one stream carries every auction.");
    }
    const id = `0x${randomBytes(16).toString("hex").replace(/^0+/, "")}`;
    subscriptions.set(id, false);
    return id;
  }

  #submit(connection: Connection, params: unknown): null {
    let sender = "";
    try {
      const { auction_id: id, auction_solution: solverOp } = onlyParam(params, submissionSchema);
      sender = ` from ${solverOp.from}`;
      const auction = this.findAuction(id);
      // Bots match on production's message, so the field is named beside it.
      const late = this.settings.exposure && { field: "auction_id", cause: "It has closed, or never opened." };
      if (!auction?.isOpen) throw new JsonRpcError(CODES.refused, AUCTION_NOT_FOUND, late);
      auction.receive(solverOp, connection);
      return null;
    } catch (error) {
      const { message } = error as Error;
      const why = message === AUCTION_NOT_FOUND ? `${message}. It came too late, or has a wrong auction_id.` : message;
      const last = ++connection.refusals === LOGGED_REFUSALS ? " No more refusals of this connection are logged." : "";
      if (connection.refusals <= LOGGED_REFUSALS) {
        this.settings.log(`Refused a bid${sender}: ${why.replace("\n", " ")}${last}`);
      }
      throw error;
    }
  }

  #send(connection: Connection, text: string): void {
    if (this.#keepsUp(connection)) connection.socket.send(text);
  }

  #keepsUp(connection: Connection): boolean {
    if (!this.#connections.has(connection)) return false;
    const { sendBufferBytes } = this.settings.limits;
    if (connection.socket.bufferedAmount <= sendBufferBytes) return true;
    this.settings.log(`Closed a solver's connection: it left more than ${sendBufferBytes} bytes unread.`);
    this.#drop(connection);
    return false;
  }

  #drop(connection: Connection): void {
    this.#connections.delete(connection);
    connection.socket.terminate();
  }
}
