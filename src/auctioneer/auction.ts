import { randomUUID } from "node:crypto";
import { toQuantity } from "../base/bigint";
import { systemClock } from "../base/clock";
import { AtlasError } from "../base/errors";
import { check, integer } from "../base/input";
import { hashUserOperation } from "../core/actions/hash";
import type { SolverOperation } from "../protocol/operations";
import { BidChecks } from "./bid-checks";
import { policyOf } from "./policy";
import { AUCTION_MS, type AuctioneerSettings, auctionLength } from "./settings";
import type { AuctionParams } from "./types";
import { encodeOperation, encodePartialUserOperation } from "../protocol/gateway-wire";

/** A bid that fails its check gives its place back, but an auction reads at most this many times its limit. */
const MAX_REFILLS = 8;

/** The bidding on one user operation. */
export class Auction {
  readonly id: string;
  readonly userOpHash: string;
  /** The `result` of its notification, as JSON. */
  readonly notification: string;
  readonly durationMs: number;
  /** In the order of their arrival. */
  readonly bids: SolverOperation[] = [];
  /** Resolves once it takes no more bids. */
  readonly closed: Promise<void>;
  readonly checks: BidChecks;
  isOpen = true;

  #failed = 0;
  readonly #seen = new Set<string>();
  readonly #counts = new WeakMap<object, number>();
  readonly #cancelTimer: () => void;
  #resolve!: () => void;

  constructor(
    readonly params: AuctionParams,
    private readonly settings: AuctioneerSettings,
  ) {
    const { context, userOp, hints, bids } = params;
    if (bids !== undefined) check(integer(0, settings.limits.bidsPerAuction), bids, "bids");
    this.id = params.id ?? randomUUID();
    this.durationMs = check(auctionLength, params.auctionMs ?? AUCTION_MS, "auctionMs");
    this.userOpHash = hashUserOperation(context, userOp);

    const facts = { chainId: context.domain.chainId, userOpHash: this.userOpHash, hints };
    const notification = { auction_id: this.id, partial_user_operation: encodePartialUserOperation(userOp, facts) };
    this.notification = serializeNotification(notification, hints);
    this.closed = new Promise((resolve) => (this.#resolve = resolve));
    this.#cancelTimer = (settings.clock ?? systemClock).setTimer(this.durationMs, () => this.close());
    this.checks = new BidChecks(params, this.userOpHash);
    // A failure here is met again by whoever needs the terms.
    if (policyOf(params).checksOnArrival) this.checks.terms().catch(() => undefined);
    if (bids === 0) this.close();
  }

  /** Takes a bid from a connection. The same bid again, as after a reconnect, changes nothing. */
  receive(solverOp: SolverOperation, connection: object): void {
    const key = JSON.stringify(encodeOperation(solverOp));
    if (this.#seen.has(key)) return;
    const { bidsPerAuction, bidsPerConnection } = this.settings.limits;
    const count = this.#counts.get(connection) ?? 0;
    const isFull =
      this.bids.length - this.#failed >= bidsPerAuction || this.bids.length >= MAX_REFILLS * bidsPerAuction;
    if (isFull) throw tooMany(`This auction has its ${bidsPerAuction} bids.`);
    if (count >= bidsPerConnection) throw tooMany(`This connection has made its ${count} bids in this auction.`);

    this.#seen.add(key);
    this.#counts.set(connection, count + 1);
    if (policyOf(this.params).checksOnArrival) {
      void this.checks.verdict(solverOp).then(({ broken, failure }) => (broken ?? failure) && this.#failed++);
    }
    if (this.bids.push(solverOp) === this.params.bids) this.close();
  }

  /** Ends the bidding. */
  close(): void {
    this.isOpen = false;
    this.#cancelTimer();
    this.#resolve();
  }
}

function tooMany(summary: string): AtlasError {
  return new AtlasError("LIMIT_EXCEEDED", summary, "Send one bid for each bonded account, and send it early.");
}

function serializeNotification(notification: object, hints: unknown): string {
  const refusal = (cause?: unknown): AtlasError =>
    new AtlasError(
      "INVALID_ARGUMENT",
      "hints cannot be sent as a JSON object.",
      "Give an object of strings, unsigned bigints, contracts, and lists of them.",
      { cause },
    );
  if (hints !== undefined && (typeof hints !== "object" || hints === null || Array.isArray(hints))) throw refusal();
  try {
    return JSON.stringify(notification, serializeHint);
  } catch (cause) {
    throw refusal(cause);
  }
}

function serializeHint(_key: string, value: unknown): unknown {
  if (value instanceof Promise) throw new TypeError("A hint is a promise.");
  if (typeof value === "bigint" && value < 0n) throw new TypeError("A hint is negative.");
  if (typeof value === "bigint") return toQuantity(value);
  return addressOfHint(value)?.toLowerCase() ?? value;
}

/** The address of a contract, a signer or a wallet client, of ethers or of viem. */
function addressOfHint(value: unknown): string | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  const { target, address, account, abi, getAddress, signTypedData } = value as Record<string, unknown>;
  if (typeof getAddress === "function") return String(target ?? address);
  if (typeof signTypedData !== "function" && !Array.isArray(abi)) return undefined;
  return typeof address === "string" ? address : (account as { address?: string } | undefined)?.address;
}
