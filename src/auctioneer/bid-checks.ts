import { min } from "../base/bigint";
import { getBlock } from "../chain/reads";
import { readModule } from "../core/actions/module";
import { simulateMetacall } from "../core/actions/simulate";
import { sortBids } from "../core/actions/sort-bids";
import type { Reason } from "../explain";
import { TRANSACTION_GAS_CAP } from "../protocol/gas";
import type { SolverOperation } from "../protocol/operations";
import { checkBid, checkSignature, leavesToSimulation } from "./check-bid";
import { draftBundle, priceOfAuction } from "./draft";
import { readRollupGas } from "./gas-limit";
import { policyOf } from "./policy";
import { DROPPED, reasonOfError, simulationReason } from "./reasons";
import type { AuctionParams } from "./types";

/** What an auction's bids are judged by. */
export interface AuctionTerms {
  bidToken: string;
  /** The most gas that the chain gives a transaction. */
  maxGas: bigint;
  /** On a rollup, the price that the metacall pays. */
  gasPrice?: bigint;
  /** What a rollup adds for a metacall with no bids. */
  rollupGas: bigint;
}

/** What is known of one bid, taken alone. */
export interface BidVerdict {
  /** The rule that it breaks. It is then not simulated. */
  broken?: Reason;
  /** Why its simulation failed. */
  failure?: Reason;
  /** Whether that failure may be over by now: the node's, or the signer's one operation a block. */
  mayPass?: boolean;
  /** What a rollup adds for its data. */
  rollupGas?: bigint;
  hasGoodRecord?: boolean;
}

/** Checks and simulates an auction's bids, side by side and each once. */
export class BidChecks {
  #terms?: Promise<AuctionTerms>;
  readonly #verdicts = new Map<SolverOperation, Promise<BidVerdict>>();

  constructor(
    private readonly params: AuctionParams,
    private readonly userOpHash: string,
  ) {}

  /** The auction's terms, which are read once. */
  terms(): Promise<AuctionTerms> {
    return (this.#terms ??= readTerms(this.params).catch((error: unknown) => {
      this.#terms = undefined;
      throw error;
    }));
  }

  /** A bid's verdict. It never rejects: one bid that makes the node fail must not cost the others their auction. */
  verdict(bid: SolverOperation): Promise<BidVerdict> {
    const verdict =
      this.#verdicts.get(bid) ?? this.#judge(bid).catch((error) => ({ failure: reasonOfError(error), mayPass: true }));
    this.#verdicts.set(bid, verdict);
    return verdict;
  }

  /** Has these bids judged again when they are next asked for. With none, everything is read again. */
  forget(bids?: readonly SolverOperation[]): void {
    for (const bid of bids ?? this.#verdicts.keys()) this.#verdicts.delete(bid);
    if (!bids) this.#terms = undefined;
  }

  async #judge(bid: SolverOperation): Promise<BidVerdict> {
    const { params, userOpHash } = this;
    const policy = policyOf(params);
    const { bidToken, gasPrice, rollupGas } = await this.terms();
    const broken = (await checkBid(params, bid, { userOpHash, bidToken })) ?? policy.screen(bid);
    if (broken) return { broken };

    const [simulated, ownGas, hasGoodRecord] = await Promise.all([
      simulateAlone(params, bid, gasPrice).catch((error) => ({ failure: reasonOfError(error), mayPass: true })),
      readRollupGas(params, [bid], gasPrice),
      policy.prioritySlots > 0 && policy.hasGoodRecord(bid),
    ]);
    const forged = simulated.failure && leavesToSimulation(params, bid) && (await checkSignature(params, bid));
    if (forged) return { broken: forged };
    return { ...simulated, rollupGas: ownGas - rollupGas, hasGoodRecord };
  }
}

async function readTerms(params: AuctionParams): Promise<AuctionTerms> {
  const { context, userOp } = params;
  const readPrices = async (): Promise<Pick<AuctionTerms, "gasPrice" | "rollupGas">> => {
    const gasPrice = await priceOfAuction(params);
    return { gasPrice, rollupGas: await readRollupGas(params, [], gasPrice) };
  };
  const [{ bidToken }, block, prices] = await Promise.all([
    readModule(context, userOp.control, userOp),
    getBlock(context.rpc),
    readPrices(),
  ]);
  return { bidToken, maxGas: min(block?.gasLimit ?? TRANSACTION_GAS_CAP, TRANSACTION_GAS_CAP), ...prices };
}

// Each bid goes to the Sorter alone, since all of them together may not fit in a call.
async function simulateAlone(
  params: AuctionParams,
  bid: SolverOperation,
  gasPrice: bigint | undefined,
): Promise<Pick<BidVerdict, "failure" | "mayPass">> {
  const { context, userOp } = params;
  const bundle = await draftBundle(params, [bid]);
  const [simulation, sorted] = await Promise.all([
    simulateMetacall(context, bundle, { gasPrice }),
    context.addresses.sorter ? sortBids(context, userOp, [bid], { gasPrice }) : [bid],
  ]);
  if (simulation.success) return sorted.length > 0 ? {} : { failure: DROPPED.sorter };
  const failure = await simulationReason(params, bundle, simulation, gasPrice);
  // Under exPostBids a simulation names no outcome, so a signer that has had its operation looks like any other failure.
  return { failure, mayPass: failure.code === "PerBlockLimit" || (failure === DROPPED.unfound && sorted.length === 0) };
}
