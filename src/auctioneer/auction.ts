import { randomUUID } from "node:crypto";
import { isAddressable, toQuantity } from "ethers";
import { AtlasError } from "../base/errors";
import type { SolverOperation } from "../protocol/operations";
import { hashUserOperation } from "../sdk/actions/sign";
import { assertWhole, AUCTION_MS, MAX_AUCTION_MS, PATIENCE_MS, type Settings } from "../gateway/settings";
import type { Lot } from "./types";
import { encodeOperation, encodePartialUserOperation } from "../protocol/gateway-wire";

/** The bidding on one user operation. */
export class Auction {
  readonly id = randomUUID();
  readonly userOpHash: string;
  /** The `result` of its notification, as JSON. */
  readonly notice: string;
  readonly durationMs: number;
  /** In the order of their arrival. */
  readonly bids: SolverOperation[] = [];
  /** Signers that another auction of the same block has charged. */
  readonly charged = new Set<string>();
  /** Resolves once it takes no more bids. */
  readonly closed: Promise<void>;
  isOpen = true;

  readonly #seen = new Set<string>();
  readonly #counts = new WeakMap<object, number>();
  readonly #timer: NodeJS.Timeout;
  #resolve!: () => void;

  constructor(
    readonly lot: Lot,
    /** The latest block when it opened. */
    readonly block: bigint,
    private readonly settings: Settings,
  ) {
    const { context, userOp, hints, bids } = lot;
    if (bids !== undefined) assertWhole(bids, "bids", 0, settings.limits.bidsPerAuction);
    this.durationMs = lot.auctionMs ?? settings.auctionMs ?? (bids === undefined ? AUCTION_MS : PATIENCE_MS);
    assertWhole(this.durationMs, "auctionMs", 1, MAX_AUCTION_MS);
    this.userOpHash = hashUserOperation(context, userOp);

    const facts = { chainId: context.domain.chainId, userOpHash: this.userOpHash, hints };
    const notice = { auction_id: this.id, partial_user_operation: encodePartialUserOperation(userOp, facts) };
    this.notice = spellNotice(notice, hints);
    this.closed = new Promise((resolve) => (this.#resolve = resolve));
    this.#timer = setTimeout(() => this.close(), this.durationMs);
    if (bids === 0) this.close();
  }

  /** Takes a bid from a connection. The same bid again, as after a reconnect, changes nothing. */
  receive(solverOp: SolverOperation, connection: object): void {
    const key = JSON.stringify(encodeOperation(solverOp));
    if (this.#seen.has(key)) return;
    const { bidsPerAuction, bidsPerConnection } = this.settings.limits;
    const count = this.#counts.get(connection) ?? 0;
    if (this.bids.length >= bidsPerAuction) throw tooMany(`This auction has its ${bidsPerAuction} bids.`);
    if (count >= bidsPerConnection) throw tooMany(`This connection has made its ${count} bids in this auction.`);

    this.#seen.add(key);
    this.#counts.set(connection, count + 1);
    if (this.bids.push(solverOp) === this.lot.bids) this.close();
  }

  /** Ends the bidding. */
  close(): void {
    this.isOpen = false;
    clearTimeout(this.#timer);
    this.#resolve();
  }
}

function tooMany(summary: string): AtlasError {
  return new AtlasError("LIMIT_EXCEEDED", summary, "Send one bid for each bonded account, and send it early.");
}

function spellNotice(notice: object, hints: unknown): string {
  const refusal = (cause?: unknown): AtlasError =>
    new AtlasError(
      "INVALID_ARGUMENT",
      "hints cannot be sent as a JSON object.",
      "Give an object of strings, unsigned bigints, contracts, and lists of them.",
      { cause },
    );
  if (hints !== undefined && (typeof hints !== "object" || hints === null || Array.isArray(hints))) throw refusal();
  try {
    return JSON.stringify(notice, spellHint);
  } catch (cause) {
    throw refusal(cause);
  }
}

function spellHint(_key: string, value: unknown): unknown {
  if (typeof value === "bigint") return toQuantity(value);
  if (value instanceof Promise) throw new TypeError("A hint is a promise.");
  if (!isAddressable(value)) return value;
  const { target, address } = value as { target?: unknown; address?: unknown };
  return String(target ?? address).toLowerCase();
}
