// The SDK's policy on the one sender: it waits for each transaction, raises no fee, cancels nothing, and gives up in time.
import { AtlasError } from "../base/errors";
import { printable } from "../base/text";
import { isRpcError } from "../chain/errors";
import type { Account, Rpc, TxRequest } from "../chain/ports";
import type { Receipt } from "../chain/receipts";
import { TxSender } from "../chain/tx/sender";
import type { TxHooks, TxMined, TxPolicy } from "../chain/tx/types";
import { decodeRevert } from "../protocol/revert";

/** How a caller that sends many transactions, such as a bundler, changes the way in which they are sent. */
export interface SendControl extends TxHooks {
  policy?: Partial<TxPolicy>;
}

/** Sends a transaction and waits for it. One that is mined and reverts is an answer, on every kind of node. */
export async function mine(
  rpc: Rpc,
  account: Account,
  request: TxRequest,
  { policy, ...hooks }: SendControl = {},
): Promise<TxMined> {
  const result = await new TxSender(rpc, account, policy).send(request, hooks);
  if (result.status === "cancelled") {
    throw new AtlasError(
      "TRANSACTION_LOST",
      `The transaction was not mined, and was cancelled by ${result.receipt.hash}.`,
      "Send it again, with a higher fee if blocks are full.",
    );
  }
  if ("receipt" in result) return result;
  throw isRpcError(result.error, "funds") ? cannotPay(account, result.error) : result.error;
}

/** Sends a transaction that has to succeed. `action` starts the error's sentence, as in "Bonding". */
export async function transact(rpc: Rpc, account: Account, request: TxRequest, action: string): Promise<Receipt> {
  const { receipt, revertData = "0x" } = await mine(rpc, account, request).catch((error: unknown) => {
    throw isRpcError(error, "revert") ? reverted(action, error.data!, "Nothing was sent.", error) : error;
  });
  if (receipt.succeeded) return receipt;
  throw reverted(action, revertData, `The transaction is ${receipt.hash}.`);
}

/** The error for an account that cannot pay for what it sends. */
export function cannotPay({ address }: Account, cause: unknown): AtlasError {
  return new AtlasError(
    "INSUFFICIENT_BALANCE",
    `${address} cannot pay the value and the whole gas limit up front. Nothing was sent.`,
    "Fund that account, or use another.",
    { cause },
  );
}

function reverted(action: string, data: string, detail: string, cause?: unknown): AtlasError {
  const { name, args } = decodeRevert(data);
  return new AtlasError(
    "TRANSACTION_REVERTED",
    `${action} reverted${name ? ` with ${name}(${printable(args.join(", "))})` : ""}. ${detail}`,
    "Check the arguments and the gas limit, and that the chain has Cancun rules or later.",
    { cause },
  );
}
