import { AtlasError } from "../../base/errors";
import { nodeAccount } from "../../chain/node-account";
import type { Rpc } from "../../chain/ports";
import { TxSender } from "../../chain/tx/sender";
import type { TxPolicy } from "../../chain/tx/types";
import type { LiveSettings } from "./options";
import type { LiveAccount } from "./signers";

/** The longest pause between two looks for a receipt. A solver's signer and an app's answer both wait for it. */
const POLL_MS = 500;

/** One account that sends metacalls. */
export interface Bundler {
  readonly account: LiveAccount;
  readonly sender: TxSender;
  /** As last read, less the gas that it has lost since. */
  balance: bigint;
  /** Operations that it has been given, and that have not ended. */
  load: number;
  /** How many of those are past their time, and neither mined nor cancelled. */
  overdue: number;
}

/** The bundlers' accounts. Each has nonces of its own, so a metacall that is stuck holds up only those behind it. */
export class Bundlers {
  readonly all: Bundler[];
  readonly #policy: Partial<TxPolicy>;

  constructor(
    private readonly rpc: Rpc,
    accounts: readonly LiveAccount[],
    { bumpMs, timeoutMs, confirmations }: LiveSettings["bundling"],
    { relay, isRollup }: { relay?: Rpc; isRollup: boolean },
  ) {
    if (new Set(accounts.map(({ address }) => address)).size < accounts.length) {
      throw new AtlasError("INVALID_CONFIG", "bundlers has one account twice.", "List each once.");
    }
    const unsigned = relay && accounts.find(({ kind }) => kind === "node");
    if (unsigned) {
      const summary = `The node signs and sends for the bundler ${unsigned.address}, so privateRpc would not be used.`;
      throw new AtlasError("INVALID_CONFIG", summary, "Give that bundler as a private key or a signer.");
    }
    this.#policy = {
      relay,
      bumpMs,
      bumpsToCap: true,
      confirmations,
      patienceMs: timeoutMs,
      atDeadline: "cancel",
      // A transaction that one node has lost may be in another's pool, so only its nonce's end counts.
      droppedMs: Infinity,
      // A rollup's gas limit holds from one price up, and a fixed price cannot fall below that.
      legacy: isRollup,
      pollMs: POLL_MS,
    };
    this.all = accounts.map((account) => {
      return { account, sender: new TxSender(rpc, account, this.#policy), balance: 0n, load: 0, overdue: 0 };
    });
  }

  /** The bundler with this address. */
  at(address: string): Bundler | undefined {
    return this.all.find(({ account }) => account.address === address);
  }

  /** Those that can pay `cost`, the best first: not stuck, able to pay for all that it has been given, and least busy. */
  candidates(cost: bigint): Bundler[] {
    const isShort = ({ balance, load }: Bundler): number => Number(balance < cost * BigInt(load + 1));
    return this.all
      .filter(({ balance }) => balance >= cost)
      .sort((a, b) => a.overdue - b.overdue || isShort(a) - isShort(b) || a.load - b.load);
  }

  /** Moves a bundler to the back, so that equals take turns. */
  rotate(bundler: Bundler): void {
    this.all.push(...this.all.splice(this.all.indexOf(bundler), 1));
  }

  /** The sender of an address in the journal. One that is no longer a bundler can be watched, but cannot cancel. */
  senderOf(address: string): TxSender {
    const watching = { ...this.#policy, atDeadline: "leave" } as const;
    return this.at(address)?.sender ?? new TxSender(this.rpc, nodeAccount(this.rpc, address), watching);
  }
}
