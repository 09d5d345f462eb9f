import { max } from "../../base/bigint";
import { isAtlasError } from "../../base/errors";
import { setBalance } from "../../chain/dev-node";
import { getBalance } from "../../chain/reads";
import type { Runtime } from "../runtime";
import { provide } from "../tokens";
import { NATIVE } from "./amounts";
import type { Ledger } from "./ledger";

const MIN_SAVINGS = 10n ** 18n;

/** Adds to an account's balance. Returns false for a token that cannot be minted, such as a real one on a fork. */
export async function give(runtime: Runtime, token: string, to: string, amount: bigint): Promise<boolean> {
  if (token === NATIVE) {
    await setBalance(runtime.rpc, to, (await getBalance(runtime.rpc, to)) + amount);
    return true;
  }
  try {
    await provide(runtime, token, to, amount);
    return true;
  } catch (error) {
    if (isAtlasError(error) && error.code === "TRANSACTION_REVERTED") return false;
    throw error;
  }
}

/** Gives a contract more of each token than moved in a metacall, so that a missing guard has something to lose. */
export async function giveSavings(runtime: Runtime, ledger: Ledger, to: string): Promise<void> {
  for (const [token, changes] of ledger) {
    const largest = [...changes.values()].reduce((most, change) => max(most, max(change, -change)), 0n);
    await give(runtime, token, to, max(10n * largest, MIN_SAVINGS));
  }
}
