import { min } from "../../base/bigint";
import { hasFlag } from "../../protocol/flags";
import { formatTokens, NATIVE, positive } from "./amounts";
import type { Addresses, Run } from "./context";
import { beneficiaryOf, gainOf } from "./ledger";
import type { Problem } from "./report";

/** Tokens that the metacall added to the environment. */
export function strandedTokens({ environment }: Addresses, { ledger }: Run): Problem[] {
  return [...ledger.keys()]
    .filter((token) => gainOf(ledger, token, environment) > 0n)
    .map((token) => ({
      rule: "stranded-tokens",
      key: token,
      cause: `${formatTokens(gainOf(ledger, token, environment), token)} stayed in the execution environment.`,
      remedy: "Send on the environment's whole balance in _allocateValueCall, whether or not solved is true.",
    }));
}

/** The native token that allocateValue left for Atlas to take, unless it repaid a loan or was the module's own. */
export function sweptByAtlas(addresses: Addresses, run: Run): Problem[] {
  const amount =
    min(leftNative(addresses, run), gainOf(run.ledger, NATIVE, addresses.atlas)) - moduleSpend(addresses, run, NATIVE);
  const { winners, bundle } = run.result;
  const toWinner = winners.length > 0 && !hasFlag(bundle.userOp.callConfig, "multipleSuccessfulSolvers");
  if (amount <= 0n || (!toWinner && beneficiaryOf(run.result) === addresses.user)) return [];
  const taker = toWinner ? "winner" : "bundler";
  return [
    {
      rule: winners.length > 0 ? "bid-leak" : "user-loss",
      key: `swept to ${taker}`,
      cause: `_allocateValueCall left ${formatTokens(amount, NATIVE)} in the environment, which Atlas gave to the ${taker}.`,
      remedy:
        "Send on all of address(this).balance, whether or not solved is true. To pay for gas, call _contributeToAtlas.",
    },
  ];
}

/** The environment's native balance when allocateValue returned. */
export function leftNative({ environment }: Addresses, { hooks }: Run): bigint {
  return hooks.find(({ phase }) => phase === "AllocateValue")?.after.get(environment) ?? 0n;
}

/** What the module paid of a token out of its own funds. Wrapped and native count as one. */
export function moduleSpend({ module, weth }: Addresses, { ledger }: Run, token: string): bigint {
  const forms = token === NATIVE || token === weth ? [NATIVE, weth] : [token];
  return positive(forms.reduce((spend, form) => spend - gainOf(ledger, form, module), 0n));
}
