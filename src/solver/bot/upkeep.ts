// The bot's side of contracts/kit/SolverUpkeep.sol. Each pass starts from the chain, so a crash needs no record: ether
// that was drawn and not bonded stays with the key, for gas.
import type { Signer } from "ethers";
import { ethersKeyAccount } from "../../adapters/ethers/account";
import { max, min } from "../../base/bigint";
import type { Account, Rpc } from "../../chain/ports";
import { getBalance } from "../../chain/reads";
import { getBond, moveBond } from "../../core/actions/bonds";
import type { CoreContext } from "../../core/context";
import { readWords } from "../../core/read";
import { transact } from "../../core/send";
import { encodeCall } from "../../protocol/encoding";
import { ZERO_ADDRESS } from "../../protocol/operations";
import type { Log } from "../../service/log";
import type { Bidder } from "../venues/atlas/types";

/** In wei. */
export interface UpkeepSettings {
  /** A bond under half of this is brought back to it. */
  bondTarget: bigint;
  /** Ether and WETH over the daily top-up are swept once they are this much. Zero turns the sweep off. */
  sweepAbove: bigint;
}

/** What a solver says of its upkeep, in wei. */
export interface UpkeepState {
  dailyTopUp: bigint;
  topUpLeft: bigint;
  native: bigint;
  wrapped: bigint;
}

/** Undefined if the solver does not inherit `SolverUpkeep`. */
export async function readUpkeep(rpc: Rpc, solver: string, weth: string): Promise<UpkeepState | undefined> {
  const [[dailyTopUp], [topUpLeft], [wrapped = 0n], native] = await Promise.all([
    readWords(rpc, solver, encodeCall("dailyTopUp()")),
    readWords(rpc, solver, encodeCall("topUpLeft()")),
    readWords(rpc, weth, encodeCall("balanceOf(address)", solver)),
    getBalance(rpc, solver),
  ]);
  return dailyTopUp === undefined || topUpLeft === undefined ? undefined : { dailyTopUp, topUpLeft, native, wrapped };
}

/** Tops up bonds from a solver's profit, and sends the rest to its owner. */
export class Upkeep {
  constructor(
    private readonly context: CoreContext,
    private readonly weth: string,
    private readonly settings: UpkeepSettings,
    private readonly log: Log,
  ) {}

  /** One pass. A key that fails, as for lack of gas money, holds up no other. */
  async run(bidders: readonly Bidder[]): Promise<void> {
    for (const step of ["top-up", "sweep"] as const) {
      for (const { signer, contract } of bidders) {
        const account = await ethersKeyAccount(signer as Signer);
        try {
          const state = await readUpkeep(this.context.rpc, contract, this.weth);
          if (state)
            await (step === "sweep" ? this.#sweep(account, contract, state) : this.#topUp(account, contract, state));
        } catch (error) {
          this.log("warn", "upkeep.error", { step, account: account.address, error });
        }
      }
    }
  }

  async #topUp(account: Account, solver: string, { topUpLeft, native, wrapped }: UpkeepState): Promise<void> {
    const { bondTarget } = this.settings;
    if (bondTarget === 0n) return;
    const { bonded, unbonding } = await getBond(this.context, account.address);
    // Someone who unbonds a key means to retire it.
    if (2n * bonded >= bondTarget || unbonding > 0n) return;
    const amount = min(bondTarget - bonded, topUpLeft, native + wrapped);
    // Less would hardly pay for its two transactions.
    if (100n * amount < bondTarget) return;
    const data = encodeCall("drawTopUp(uint112)", amount);
    await transact(this.context.rpc, account, { to: solver, data }, "Drawing a top-up");
    const { hash } = await moveBond(this.context, account, "bond", amount);
    this.log("info", "bond.topped-up", { account: account.address, amount, hash });
  }

  async #sweep(account: Account, solver: string, { dailyTopUp, native, wrapped }: UpkeepState): Promise<void> {
    const { sweepAbove } = this.settings;
    const spare = native + wrapped - dailyTopUp;
    if (sweepAbove === 0n || spare < sweepAbove) return;
    const parts = { [this.weth]: min(wrapped, spare), [ZERO_ADDRESS]: max(spare - wrapped, 0n) };
    for (const [token, amount] of Object.entries(parts).filter(([, part]) => part > 0n)) {
      const data = encodeCall("sweep(address,uint256)", token, amount);
      const { hash } = await transact(this.context.rpc, account, { to: solver, data }, "Sweeping");
      this.log("info", "profit.swept", { solver, token, amount, hash });
    }
  }
}
