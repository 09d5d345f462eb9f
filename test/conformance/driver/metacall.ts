import { buildBundle } from "./bundle";
import type { GasFigures, MetacallSpec, ModuleSpec, Observation } from "./case";
import { calling, GAS_PRICE } from "./chain";
import { changesBetween, readHoldings } from "./holdings";
import { describeLog, reportedSurcharge } from "./logs";
import { preview } from "./preview";
import { SOLVERS } from "./roles";
import type { Testbed } from "./setup";

/** How far, in gas, rounding may move Atlas's balance from what it owes. */
const BOOKS_TOLERANCE = 10;

const inGas = (wei: bigint): number => Number(wei / GAS_PRICE);

/** Simulates a step's bundle, sends it unless it would revert, and reports what happened. */
export async function runMetacall(testbed: Testbed, module: ModuleSpec, spec: MetacallSpec): Promise<Observation> {
  const { chain } = testbed;
  const bundle = await buildBundle(testbed, module, spec);
  const { userOp, solverOps, dAppOp } = bundle;
  const previewed = await preview(chain, bundle);

  const { from = "bundler", value = userOp.value, extraGas = 0, beneficiary = "zero" } = spec.tx ?? {};
  const call = calling("atlas", "metacall", [userOp, solverOps, dAppOp, chain.roles.address(beneficiary)]);
  const tx = { ...call, from, value, gas: BigInt(previewed.gasLimit) + BigInt(extraGas) };
  const outcome = await chain.attempt(tx);
  if (outcome.reverts !== undefined) return { ...previewed, reverts: outcome.reverts };

  const payee = beneficiary === "zero" ? from : beneficiary;
  const before = await readHoldings(chain);
  const payeeBefore = await chain.balance(payee);
  const { gasUsed, logs } = await chain.send(tx);
  const after = await readHoldings(chain);
  const payeeGain = (await chain.balance(payee)) - payeeBefore;
  const payeeOutlay = payee === from ? BigInt(gasUsed) * GAS_PRICE + BigInt(value) : 0n;

  const gas: GasFigures = {
    used: Number(gasUsed),
    refund: inGas(payeeGain + payeeOutlay),
    surcharge: inGas(reportedSurcharge(logs)),
  };
  for (const solver of SOLVERS) gas[`${solver} charge`] = inGas(before.bonds[solver] - after.bonds[solver]);
  const sequential = module.flags?.includes("userNoncesSequential") ?? false;
  const [nextNonce] = await chain.read("verification", "getUserNextNonce", userOp.from, sequential);

  return {
    ...previewed,
    auctionWon: BigInt(outcome.data) === 1n,
    events: logs.map((log) => describeLog(chain.roles, log)),
    changes: changesBetween(before, after, from),
    nonceSpent: nextNonce > 1n,
    booksBalance: Math.abs(inGas(after.surplus - before.surplus)) <= BOOKS_TOLERANCE,
    // The cost of creating an environment is each implementation's own.
    gas: module.newEnvironment ? undefined : gas,
  };
}
