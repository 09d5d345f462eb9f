// Each export becomes a method of the client, with its first argument filled in. Those that take a signer or give a
// receipt translate between ethers and the core.
import type { BigNumberish, ContractRunner, TransactionReceipt } from "ethers";
import * as bonds from "../../core/actions/bonds";
import * as cancel from "../../core/actions/cancel";
import * as send from "../../core/actions/send-metacall";
import * as sign from "../../core/actions/sign";
import * as simulate from "../../core/actions/simulate";
import type { BondAction } from "../../core/bond-plan";
import * as hints from "../../core/objective/hints";
import type { Hints } from "../../core/objective/types";
import type { Bundle, DAppOperation, SolverOperation, UserOperation } from "../../protocol/operations";
import { type AtlasContext, isSigner, signerOf } from "./context";
import { ethersReceipt, type MetacallResult } from "./receipt";
import { sendAs } from "./send-as";
import { type OperationSigner, signingAccount } from "./signing-account";

export { getBond } from "../../core/actions/bonds";
export { buildDAppOperation } from "../../core/actions/build-dapp-operation";
export { buildSolverOperation } from "../../core/actions/build-solver-operation";
export { buildUserOperation } from "../../core/actions/build-user-operation";
export { estimateGasLimit, estimateWinCharge } from "../../core/actions/estimate";
export { hashDAppOperation, hashSolverOperation, hashUserOperation } from "../../core/actions/hash";
export { getEnvironment, readModule } from "../../core/actions/module";
export { nextDAppNonce, nextUserNonce } from "../../core/actions/nonces";
export { sortBids } from "../../core/actions/sort-bids";

/** A signed copy of a user operation. The signer is `from`, or the owner of the ERC-1271 account at `from`. */
export async function signUserOperation(
  context: AtlasContext,
  userOp: UserOperation,
  signer: OperationSigner,
): Promise<UserOperation> {
  return sign.signUserOperation(context, userOp, await signingAccount(signer));
}

/** A signed copy of a solver operation. */
export async function signSolverOperation(
  context: AtlasContext,
  solverOp: SolverOperation,
  signer: OperationSigner,
): Promise<SolverOperation> {
  return sign.signSolverOperation(context, solverOp, await signingAccount(signer));
}

/** A signed copy of a dApp operation. */
export async function signDAppOperation(
  context: AtlasContext,
  dAppOp: DAppOperation,
  signer: OperationSigner,
): Promise<DAppOperation> {
  return sign.signDAppOperation(context, dAppOp, await signingAccount(signer));
}

/** A validator's signature of hints, for this one user operation. The operation must be final, but need not be signed. */
export async function signHints(
  context: AtlasContext,
  userOp: UserOperation,
  given: Hints,
  validator: OperationSigner,
): Promise<string> {
  return hints.signHints(context, userOp, given, await signingAccount(validator));
}

/** Simulates validation, preOps and the user's call, with no solvers. The operation need not be signed. */
export function simulateUserOperation(
  context: AtlasContext,
  userOp: UserOperation,
  options?: simulate.SimulationOptions,
): Promise<simulate.Simulation> {
  return simulate.simulateUserOperation(
    context,
    userOp,
    options,
    isSigner(context.runner) ? context.runner : undefined,
  );
}

/** Simulates a metacall, which succeeds if a solver wins. Only the solvers' operations need to be signed. */
export function simulateMetacall(
  context: AtlasContext,
  bundle: Bundle,
  options?: simulate.SimulationOptions,
): Promise<simulate.Simulation> {
  return simulate.simulateMetacall(context, bundle, options, isSigner(context.runner) ? context.runner : undefined);
}

/**
 * Sends a bundle with the client's signer as bundler, and waits for it. A metacall that reverts is a result too.
 * @example const { status, winners } = await atlas.sendMetacall(bundle, { maxValue: 0n });
 */
export async function sendMetacall(
  context: AtlasContext,
  bundle: Bundle,
  options?: send.SendOptions,
): Promise<MetacallResult> {
  const result = await sendAs(signerOf(context.runner), (bundler) =>
    send.sendMetacall(context, bundler, bundle, options),
  );
  return { ...result, receipt: await ethersReceipt(context.provider, result.receipt) };
}

/**
 * Spends an operation's nonce, so that it can never run, and confirms that it is spent. The client's signer pays.
 * @param user The operation's user, or the owner of that ERC-1271 account. Default: the client's signer.
 * @example await atlas.connect(user).cancelUserOperation(userOp);
 */
export async function cancelUserOperation(
  context: AtlasContext,
  userOp: UserOperation,
  user?: OperationSigner,
): Promise<cancel.Cancellation<TransactionReceipt>> {
  const sender = signerOf(isSigner(context.runner) || !user ? context.runner : (user as unknown as ContractRunner));
  const signing = await signingAccount(user ?? sender);
  const { status, receipt } = await sendAs(sender, (payer) =>
    cancel.cancelUserOperation(context, payer, userOp, signing),
  );
  return receipt ? { status, receipt: await ethersReceipt(context.provider, receipt) } : { status };
}

/** Adds to the signer's bond, from its free atlETH first and then from its wallet. */
export function bond(context: AtlasContext, amount: BigNumberish): Promise<TransactionReceipt> {
  return moveBond(context, "bond", amount);
}

/** Starts the wait after which part of the signer's bond can leave. */
export function unbond(context: AtlasContext, amount: BigNumberish): Promise<TransactionReceipt> {
  return moveBond(context, "unbond", amount);
}

/** Turns the signer's unbonding atlETH into free atlETH, once the wait is over. */
export function redeem(context: AtlasContext, amount: BigNumberish): Promise<TransactionReceipt> {
  return moveBond(context, "redeem", amount);
}

/** Pays out the signer's free atlETH, and unbonding atlETH whose wait is over. */
export function withdraw(context: AtlasContext, amount: BigNumberish): Promise<TransactionReceipt> {
  return moveBond(context, "withdraw", amount);
}

async function moveBond(context: AtlasContext, action: BondAction, amount: BigNumberish): Promise<TransactionReceipt> {
  const receipt = await sendAs(signerOf(context.runner), (owner) => bonds.moveBond(context, owner, action, amount));
  return ethersReceipt(context.provider, receipt);
}
