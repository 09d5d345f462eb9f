// Atlas has no function that cancels. It spends a user's nonce when it rejects a late operation, and nonces are shared
// by all modules, so a cancellation is a late operation of a module that exists only for this: `NonceSpender`.
import { fromCreate2 } from "ox/ContractAddress";
import { AtlasError, isAtlasError } from "../../base/errors";
import { estimateGas } from "../../chain/call";
import { isRpcError } from "../../chain/errors";
import { readFeeMarket } from "../../chain/fees";
import type { Account } from "../../chain/ports";
import { getCode } from "../../chain/reads";
import type { Receipt } from "../../chain/receipts";
import { blankUserOperation } from "../../protocol/blank";
import { metacallData } from "../../protocol/calldata";
import { checksummed, encodeCall } from "../../protocol/encoding";
import { VALID_CALLS_RESULTS } from "../../protocol/enums";
import { encodeCallConfig, hasFlag } from "../../protocol/flags";
import { type Bundle, sameAddress, type UserOperation, ZERO_ADDRESS, ZERO_HASH } from "../../protocol/operations";
import { toUserOperation } from "../../protocol/parse-operations";
import { decodeRevert } from "../../protocol/revert";
import type { CoreContext } from "../context";
import { releaseNonce } from "../nonce-reservations";
import { readNumber } from "../read";
import { cannotPay, transact } from "../send";
import { readUserNonce } from "./nonces";
import { signerFor, type SigningAccount } from "./sign";

/** The CREATE2 factory that most chains have. It takes a salt and creation code, and gives everyone the same address. */
const CREATE2_FACTORY = "0x4e59b44847b379578588920cA78FbF26c0B4956C";

/** What a cancellation found. Either way the nonce is spent, and the operation can no longer run. */
export interface Cancellation<TxReceipt = Receipt> {
  /** `already-spent`: another transaction spent the nonce first, which may have been the operation's own metacall. */
  status: "cancelled" | "already-spent";
  /** The transaction that spent the nonce, if it was this cancellation's. */
  receipt?: TxReceipt;
}

/**
 * Spends an operation's nonce, and confirms that it is spent.
 * @param sender Pays for the gas.
 * @param signers The operation's user, or the owners of that account.
 */
export async function cancelUserOperation(
  context: CoreContext,
  sender: Account,
  operation: UserOperation,
  signers: readonly SigningAccount[],
): Promise<Cancellation> {
  const userOp = toUserOperation(operation);
  await assertCancellable(context, userOp);
  if (await isNonceSpent(context, userOp)) return { status: "already-spent" };
  const sign = await signerFor(context, userOp.from, signers);

  const bundle = lateBundle(userOp, await nonceSpender(context, sender), sender.address);
  // Atlas asks for no signature of a user who bundles.
  if (!sameAddress(sender.address, userOp.from)) {
    bundle.userOp = await sign(bundle.userOp);
  }
  let receipt: Receipt;
  try {
    receipt = await sendLateBundle(context, sender, bundle);
  } catch (error) {
    const reverted = isAtlasError(error) && error.code === "TRANSACTION_REVERTED";
    if (reverted && (await isNonceSpent(context, userOp))) return { status: "already-spent" };
    throw error;
  }

  if (!(await isNonceSpent(context, userOp, receipt.block))) {
    throw new AtlasError(
      "TRANSACTION_REVERTED",
      `The cancellation was mined as ${receipt.hash}, but nonce ${userOp.nonce} is not spent, so the operation can still run.`,
      "Cancel it again, and meanwhile revoke the approvals that it needs.",
    );
  }
  releaseNonce(context, userOp);
  return { status: "cancelled", receipt };
}

async function assertCancellable(context: CoreContext, { to, from, nonce, callConfig }: UserOperation): Promise<void> {
  if (!sameAddress(to, context.addresses.atlas)) {
    throw new AtlasError(
      "ADDRESS_MISMATCH",
      `This operation is for the Atlas at ${to}, and the client is of the one at ${context.addresses.atlas}.`,
      "Each Atlas has its own nonces, so connect to the operation's.",
    );
  }
  if (nonce === 0n) {
    throw new AtlasError("INVALID_ARGUMENT", "userOp.nonce is 0, which Atlas never takes.", "It needs no cancelling.");
  }
  if (!hasFlag(callConfig, "userNoncesSequential")) return;
  const next = await readUserNonce(context, from, callConfig);
  if (nonce <= next) return;
  throw new AtlasError(
    "INVALID_ARGUMENT",
    `The sequential nonce ${nonce} cannot be spent before nonce ${next}, and becomes valid once those before it are spent.`,
    `Send or cancel the operations from nonce ${next} on, in their order.`,
  );
}

async function isNonceSpent(context: CoreContext, userOp: UserOperation, block?: number): Promise<boolean> {
  const { from, nonce, callConfig } = userOp;
  if (hasFlag(callConfig, "userNoncesSequential"))
    return (await readUserNonce(context, from, callConfig, block)) > nonce;
  const data = encodeCall("userNonSequentialNonceTrackers(address,uint248)", from, nonce >> 8n);
  const bitmap = await readNumber(context.rpc, context.addresses.verification, data, block);
  return ((bitmap >> (nonce & 255n)) & 1n) === 1n;
}

/** The address of a `NonceSpender`: the one that all users share if the chain has the factory, else a new one. */
async function nonceSpender({ rpc }: CoreContext, sender: Account): Promise<string> {
  const { creationCode } = await import("../../generated/bytecode/NonceSpender");
  const action = "Deploying the cancellation's module";
  const shared = checksummed(
    fromCreate2({ from: CREATE2_FACTORY, salt: ZERO_HASH as `0x${string}`, bytecode: creationCode }),
  );
  const isThere = async (address: string): Promise<boolean> => (await getCode(rpc, address)) !== "0x";
  if (await isThere(shared)) return shared;
  if (!(await isThere(CREATE2_FACTORY))) {
    return checksummed((await transact(rpc, sender, { data: creationCode }, action)).contractAddress!);
  }
  try {
    await transact(rpc, sender, { to: CREATE2_FACTORY, data: ZERO_HASH + creationCode.slice(2) }, action);
  } catch (error) {
    // Another user may have deployed it meanwhile.
    if (!(await isThere(shared))) throw error;
  }
  return shared;
}

async function sendLateBundle({ rpc, addresses }: CoreContext, sender: Account, bundle: Bundle): Promise<Receipt> {
  // The estimate names its fees, since a metacall can reach an L2 gas calculator.
  const { max, tip } = await readFeeMarket(rpc);
  const request = { to: addresses.atlas, data: metacallData(bundle, ZERO_ADDRESS), fees: { max, tip } };
  const gas = await estimateGas(rpc, { ...request, from: sender.address }).catch((error: unknown) => {
    if (isRpcError(error, "funds")) throw cannotPay(sender, error);
    const { name, args } = decodeRevert(isRpcError(error, "revert") ? error.data! : "0x");
    if (name !== "ValidCalls" || VALID_CALLS_RESULTS[Number(args[0])] !== "UserSignatureInvalid") throw error;
    throw new AtlasError(
      "WRONG_SIGNER",
      `The account at ${bundle.userOp.from} does not take this signer's signature, so the operation is not cancelled.`,
      "Pass the account's owner as the user, or for a Safe as many owners as its threshold.",
    );
  });
  return transact(rpc, sender, { ...request, gasLimit: gas + gas / 4n }, "The cancellation");
}

/** A bundle that spends the nonce and runs nothing: it is late, allows no gas price and has no solver. */
function lateBundle({ from, to, nonce, callConfig }: UserOperation, control: string, bundler: string): Bundle {
  const flags = encodeCallConfig({ userNoncesSequential: hasFlag(callConfig, "userNoncesSequential") });
  const hashes = { userOpHash: ZERO_HASH, callChainHash: ZERO_HASH };
  return {
    userOp: { ...blankUserOperation(to), from, nonce, control, callConfig: flags, deadline: 1n },
    solverOps: [],
    dAppOp: { from: bundler, to, nonce: 0n, deadline: 1n, control, bundler, ...hashes, signature: "0x" },
  };
}
