import type { Signer, TransactionReceipt, TransactionRequest } from "ethers";
import { toAddress, toUint } from "../../core/input";
import * as core from "../../core/send";
import { ethersAccount } from "./account";
import { providerOf } from "./context";
import { ethersReceipt } from "./receipt";
import { ethersRpc } from "./rpc";

/** Sends a call or a creation that has to succeed. `action` starts the error's sentence, as in "Minting". */
export async function transact(
  signer: Signer,
  { to, data, value, gasLimit }: Pick<TransactionRequest, "to" | "data" | "value" | "gasLimit">,
  action: string,
): Promise<TransactionReceipt> {
  const provider = providerOf(signer);
  const request = {
    to: to == null ? undefined : await toAddress(to, "to"),
    data: data ?? undefined,
    value: value == null ? undefined : toUint(value, "value"),
    gasLimit: gasLimit == null ? undefined : toUint(gasLimit, "gasLimit"),
  };
  return ethersReceipt(
    provider,
    await core.transact(ethersRpc(provider), await ethersAccount(signer), request, action),
  );
}
