import { inWords, least, NATIVE } from "./amounts";
import { gainOf } from "./ledger";
import type { Problem } from "./report";
import { type Cast, endsAlike, type Run } from "./stage";

/** What the user paid a solver that lost, or paid for nothing in a metacall that nobody won. */
export function userLosses(cast: Cast, run: Run, baseline: Run): Problem[] {
  return lostTokens(cast, run).flatMap(
    ([token, lost]) => paidToLoser(cast, run, token, lost) ?? paidForNothing(cast, run, baseline, token, lost) ?? [],
  );
}

/** What a losing solver cost the user, against the same auction without it. */
export function costOfLoser(cast: Cast, run: Run, without: Run): Problem[] {
  if (!endsAlike(run.result, without.result)) return [];
  return [...new Set([...run.ledger.keys(), ...without.ledger.keys()])].flatMap((token) => {
    const cost = userGain(cast, without, token) - userGain(cast, run, token);
    if (cost <= 0n) return [];
    return loss(
      `worse ${token}`,
      `A losing solver left the user ${inWords(cost, token)} worse off, though the same solver won.`,
      "Let nothing that the user pays or gets depend on _solverIndex or _solverCount: anyone can add a failing bid.",
    );
  });
}

/** What the user paid a second time for one signature. */
export function costOfReplay(cast: Cast, run: Run): Problem[] {
  return lostTokens(cast, run).map(([token, lost]) =>
    loss(
      `replay ${token}`,
      `The same signed bundle ran twice, and the user paid ${inWords(lost, token)} again.`,
      "Atlas should have spent the user's nonce. Check that this network's Atlas is one that you trust.",
    ),
  );
}

// The user can withdraw from the environment, so what waits there is stranded and not lost.
function userGain({ user, environment }: Cast, { ledger }: Run, token: string): bigint {
  return gainOf(ledger, token, user, environment);
}

function lostTokens(cast: Cast, run: Run): [string, bigint][] {
  const losses = [...run.ledger.keys()].map((token): [string, bigint] => [token, -userGain(cast, run, token)]);
  return losses.filter(([, lost]) => lost > 0n);
}

function gainedTokens(cast: Cast, run: Run): string[] {
  return [...run.ledger.keys()].filter((token) => userGain(cast, run, token) > 0n);
}

function winnersOf({ result }: Run): string[] {
  return result.winners.flatMap(({ solver, from }) => [solver, from]);
}

function paidToLoser(cast: Cast, run: Run, token: string, lost: bigint): Problem | undefined {
  const entitled = [cast.user, cast.governance, ...winnersOf(run)];
  const forms = token === cast.weth ? [token, NATIVE] : [token];
  for (const account of run.result.solvers.flatMap(({ solver, from }) => [solver, from])) {
    const gain = forms.map((form) => gainOf(run.ledger, form, account)).find((amount) => amount > 0n);
    if (!gain || entitled.includes(account)) continue;
    return loss(
      `loser ${token}`,
      `The user lost ${inWords(least(lost, gain), token)} to ${account}, a solver that did not win.`,
      "Pay a solver in _preSolverCall, which Atlas undoes if that solver fails, or only once solved is true.",
    );
  }
  return undefined;
}

// A call may well pay a shop or a fee and bring no token back. Such a payment is the same when a solver wins.
function paidForNothing(cast: Cast, run: Run, baseline: Run, token: string, lost: bigint): Problem | undefined {
  if (run.result.winners.length > 0 || gainedTokens(cast, run).length > 0) return undefined;
  const due = gainedTokens(cast, baseline);
  const boughtFromSolver = due.some((bought) => bought !== cast.bidToken);
  const orderedFromModule = due.length > 0 && run.result.bundle.userOp.dapp === cast.module;
  const isUsual = (account: string, gain: bigint): boolean =>
    !boughtFromSolver &&
    !(orderedFromModule && account === cast.module) &&
    !winnersOf(baseline).includes(account) &&
    gain <= gainOf(baseline.ledger, token, account);

  // What Atlas is baseline has a rule of its own.
  const takers = [...run.ledger.get(token)!].filter(([account, gain]) => gain > 0n && account !== cast.atlas);
  const taker = takers.find(([account, gain]) => !isUsual(account, gain))?.[0];
  const vanished =
    takers.length === 0 && token !== NATIVE && (boughtFromSolver || lost > -userGain(cast, baseline, token));
  if (!taker && !vanished) return undefined;
  const fate = taker ? `It went to ${taker === cast.module ? "the module" : taker}` : "It was burnt or unwrapped";
  return loss(
    `nothing ${token}`,
    `Nobody won, yet the user paid ${inWords(lost, token)} and got nothing. ${fate}.`,
    "Give it back in _allocateValueCall when solved is false, or set requireFulfillment.",
  );
}

function loss(key: string, cause: string, remedy: string): Problem {
  return { rule: "user-loss", key, cause, remedy };
}
