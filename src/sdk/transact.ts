import type { Signer, TransactionReceipt, TransactionRequest } from "ethers";
import { AtlasError } from "../base/errors";
import { type Mined, mine } from "./chain";
import { revertDataOf } from "./node-errors";
import { decodeRevert } from "./revert";

/** Sends a transaction that has to succeed. `action` starts the error's sentence, as in "Bonding". */
export async function transact(
  signer: Signer,
  request: TransactionRequest,
  action: string,
): Promise<TransactionReceipt> {
  let mined: Mined;
  try {
    mined = await mine(signer, request);
  } catch (error) {
    const data = revertDataOf(error);
    throw data === undefined ? error : reverted(action, data, "Nothing was sent.", error);
  }
  if (mined.receipt.status === 1) return mined.receipt;
  throw reverted(action, mined.revertData ?? "0x", `The transaction is ${mined.receipt.hash}.`);
}

function reverted(action: string, data: string, detail: string, cause?: unknown): AtlasError {
  const { name, args } = decodeRevert(data);
  return new AtlasError(
    "TRANSACTION_REVERTED",
    `${action} reverted${name ? ` with ${name}(${args.join(", ")})` : ""}. ${detail}`,
    "Check the arguments and the gas limit, and that the chain has Cancun rules or later.",
    { cause },
  );
}
