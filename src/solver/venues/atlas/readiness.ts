import { formatAmount } from "../../../base/amounts";
import { max, min } from "../../../base/bigint";
import type { Ending } from "../../ending";
import type { VenueContext } from "../../venue";

/** The causes of a skip that lie with the bot or its node, and not with the auction. */
const FAULTS = ["simulation", "solver-gas", "node-error"];
const MAX_FAULTS = 5;
/** Rivals cause short runs of dropped bids. A long one means that the gateway can use none. */
const MAX_DROPPED = 20;
/** The bond is measured against this many auctions, so that one at an odd gas price raises no alarm. */
const RECENT_AUCTIONS = 5;

type Subject = "gateway" | "node" | "logs" | "keys" | "bond" | "auctions";

/** Tells the engine's health whether the venue can bid now, and if not, why. */
export class Readiness {
  readonly #bonds = new Map<string, bigint>();
  readonly #revoked = new Set<string>();
  #bondsNeeded: bigint[] = [];
  #faults = 0;
  #dropped = 0;

  constructor(
    private readonly context: VenueContext<unknown>,
    private readonly signers: readonly string[],
  ) {}

  /** Reports why the venue cannot bid, or with no problem that this subject is well again. */
  report(subject: Subject, problem?: string | Error): void {
    this.context.condition?.(subject, problem);
  }

  /** Whether the solver still takes this signer's bids. */
  isAdmitted(account: string): boolean {
    return !this.#revoked.has(account);
  }

  noteAdmission(account: string, admitted: boolean): void {
    if (admitted === this.isAdmitted(account)) return;
    if (admitted) this.#revoked.delete(account);
    else {
      this.#revoked.add(account);
      this.context.log("bidder.revoked", { account, remedy: "It makes no more bids. Replace its key." }, "warn");
    }
    const noneLeft = this.#revoked.size === this.signers.length;
    this.report("keys", noneLeft ? "The solver's owner has revoked every bidding key of this bot." : undefined);
    this.#checkBonds();
  }

  noteBond(account: string, bond: bigint): void {
    if (bond === 0n && this.#bonds.get(account) !== 0n) {
      this.context.log("bond.empty", { account, remedy: "It cannot bid. Bond it with atlas:bond." }, "warn");
    }
    this.#bonds.set(account, bond);
    this.#checkBonds();
  }

  noteBondNeeded(bond: bigint): void {
    this.#bondsNeeded = [...this.#bondsNeeded, bond].slice(-RECENT_AUCTIONS);
    this.#checkBonds();
  }

  noteEnding({ status, cause = "", costless, detail }: Ending): void {
    if (costless) this.#dropped++;
    else if (status === "skipped" && FAULTS.includes(cause)) this.#faults++;
    else if (["won", "lost", "dry-run"].includes(status)) this.#faults = this.#dropped = 0;
    else return;
    const isFailing = this.#faults >= MAX_FAULTS || this.#dropped >= MAX_DROPPED;
    const problem = `Every recent auction has failed, the last with ${cause}${detail ? ` (${detail})` : ""}.`;
    this.report("auctions", isFailing ? problem : undefined);
  }

  #checkBonds(): void {
    const bonds = this.signers.filter((account) => this.isAdmitted(account)).map((account) => this.#bonds.get(account));
    if (bonds.length === 0 || !bonds.every((bond) => bond !== undefined)) return;
    const needed = this.#bondsNeeded.length > 0 ? min(...this.#bondsNeeded) : 1n;
    const largest = max(...bonds);
    const state = largest === 0n ? "is empty" : `is under the ${formatAmount(needed, "ether")} that a bid needs`;
    this.report("bond", largest < needed ? `Every signer's bond ${state}. Add to one with atlas:bond.` : undefined);
  }
}
