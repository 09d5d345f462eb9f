import { min } from "../../base/bigint";
import { formatTokens, NATIVE } from "./amounts";
import { type Addresses, endsAlike, type Run } from "./context";
import { gainOf } from "./ledger";
import type { Problem } from "./report";

/** What the user paid a solver that lost, or paid for nothing in a metacall that nobody won. */
export function userLosses(addresses: Addresses, run: Run, baseline: Run): Problem[] {
  return lostTokens(addresses, run).flatMap(
    ([token, lost]) =>
      paidToLoser(addresses, run, token, lost) ?? paidForNothing(addresses, run, baseline, token, lost) ?? [],
  );
}

/** What a losing solver cost the user, against the same auction without it. */
export function costOfLoser(addresses: Addresses, run: Run, without: Run): Problem[] {
  if (!endsAlike(run.result, without.result)) return [];
  return [...new Set([...run.ledger.keys(), ...without.ledger.keys()])].flatMap((token) => {
    const cost = userGain(addresses, without, token) - userGain(addresses, run, token);
    if (cost <= 0n) return [];
    return loss(
      `worse ${token}`,
      `A losing solver left the user ${formatTokens(cost, token)} worse off, though the same solver won.`,
      "Let nothing that the user pays or gets depend on _solverIndex or _solverCount: anyone can add a failing bid.",
    );
  });
}

/** What the user paid a second time for one signature. */
export function costOfReplay(addresses: Addresses, run: Run): Problem[] {
  return lostTokens(addresses, run).map(([token, lost]) =>
    loss(
      `replay ${token}`,
      `The same signed bundle ran twice, and the user paid ${formatTokens(lost, token)} again.`,
      "Atlas should have spent the user's nonce. Check that this network's Atlas is one that you trust.",
    ),
  );
}

/** What the user gained of a token. The user can withdraw from the environment, so what waits there counts. */
export function userGain({ user, environment }: Addresses, { ledger }: Run, token: string): bigint {
  return gainOf(ledger, token, user, environment);
}

/** Each token that the user lost, with the amount. */
export function lostTokens(addresses: Addresses, run: Run): [string, bigint][] {
  const losses = [...run.ledger.keys()].map((token): [string, bigint] => [token, -userGain(addresses, run, token)]);
  return losses.filter(([, lost]) => lost > 0n);
}

/** Each token that the user gained. */
export function gainedTokens(addresses: Addresses, run: Run): string[] {
  return [...run.ledger.keys()].filter((token) => userGain(addresses, run, token) > 0n);
}

/** The winners' contracts and signers. */
export function winnersOf({ result }: Run): string[] {
  return result.winners.flatMap(({ solver, from }) => [solver, from]);
}

function paidToLoser(addresses: Addresses, run: Run, token: string, lost: bigint): Problem | undefined {
  const entitled = [addresses.user, addresses.governance, ...winnersOf(run)];
  const forms = token === addresses.weth ? [token, NATIVE] : [token];
  for (const account of run.result.solvers.flatMap(({ solver, from }) => [solver, from])) {
    const gain = forms.map((form) => gainOf(run.ledger, form, account)).find((amount) => amount > 0n);
    if (!gain || entitled.includes(account)) continue;
    return loss(
      `loser ${token}`,
      `The user lost ${formatTokens(min(lost, gain), token)} to ${account}, a solver that did not win.`,
      "Pay a solver in _preSolverCall, which Atlas undoes if that solver fails, or only once solved is true.",
    );
  }
  return undefined;
}

// A call may well pay a shop or a fee and bring no token back. Such a payment is the same when a solver wins.
function paidForNothing(
  addresses: Addresses,
  run: Run,
  baseline: Run,
  token: string,
  lost: bigint,
): Problem | undefined {
  if (run.result.winners.length > 0 || gainedTokens(addresses, run).length > 0) return undefined;
  const due = gainedTokens(addresses, baseline);
  const boughtFromSolver = due.some((bought) => bought !== addresses.bidToken);
  const orderedFromModule = due.length > 0 && run.result.bundle.userOp.dapp === addresses.module;
  const isUsual = (account: string, gain: bigint): boolean =>
    !boughtFromSolver &&
    !(orderedFromModule && account === addresses.module) &&
    !winnersOf(baseline).includes(account) &&
    gain <= gainOf(baseline.ledger, token, account);

  // What Atlas is given has a rule of its own.
  const takers = [...run.ledger.get(token)!].filter(([account, gain]) => gain > 0n && account !== addresses.atlas);
  const taker = takers.find(([account, gain]) => !isUsual(account, gain))?.[0];
  const vanished =
    takers.length === 0 && token !== NATIVE && (boughtFromSolver || lost > -userGain(addresses, baseline, token));
  if (!taker && !vanished) return undefined;
  const fate = taker ? `It went to ${taker === addresses.module ? "the module" : taker}` : "It was burnt or unwrapped";
  return loss(
    `nothing ${token}`,
    `Nobody won, yet the user paid ${formatTokens(lost, token)} and got nothing. ${fate}.`,
    "Give it back in _allocateValueCall when solved is false, or set requireFulfillment.",
  );
}

function loss(key: string, cause: string, remedy: string): Problem {
  return { rule: "user-loss", key, cause, remedy };
}
