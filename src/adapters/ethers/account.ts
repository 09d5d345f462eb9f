import type { JsonRpcSigner, Signer, TransactionRequest, TypedDataField } from "ethers";
import { address as addressRule } from "../../base/address";
import { check } from "../../base/input";
import { nodeAccount } from "../../chain/node-account";
import type { Account, KeyAccount, TxRequest, TypedData, WalletAccount } from "../../chain/ports";
import { getNonce } from "../../chain/reads";
import { ethersRpc } from "./rpc";
import { definerOf } from "./transport";

/** An ethers signer as an `Account`. One that sends in a way of its own, such as a NonceManager, keeps that way. */
export async function ethersAccount(signer: Signer): Promise<Account> {
  const { provider } = signer;
  if (hasKey(signer) && definerOf(signer, "sendTransaction") === definerOf(signer, "populateTransaction")) {
    return ethersKeyAccount(signer);
  }
  const address = await addressOf(signer);
  return provider && isNodeSigner(signer) ? nodeAccount(ethersRpc(provider), address) : walletAccount(signer, address);
}

/** A signer that has `signTransaction`, as an account whose transactions we broadcast ourselves. */
export async function ethersKeyAccount(signer: Signer): Promise<KeyAccount> {
  return {
    kind: "key",
    address: await addressOf(signer),
    signTypedData: (data) => signTypedData(signer, data),
    signTransaction: (unsigned) => signer.signTransaction({ ...toEthersRequest(unsigned), chainId: unsigned.chainId }),
  };
}

function walletAccount(signer: Signer, address: string): WalletAccount {
  return {
    kind: "wallet",
    address,
    signTypedData: (data) => signTypedData(signer, data),
    async sendTransaction(transaction) {
      const request = toEthersRequest(transaction);
      // A JsonRpcSigner's own sendTransaction polls for the transaction without end.
      if (isUnmodified(signer, "sendUncheckedTransaction"))
        return (signer as JsonRpcSigner).sendUncheckedTransaction(request);
      // A Wallet would take its nonce from ethers' cache.
      if (hasKey(signer) && signer.provider)
        request.nonce ??= await getNonce(ethersRpc(signer.provider), address, "pending");
      return (await signer.sendTransaction(request)).hash;
    },
  };
}

function hasKey(signer: Signer): boolean {
  return "signingKey" in signer;
}

// A BrowserProvider's signer is a wallet, which may prompt a person and ignore our nonce.
function isNodeSigner(signer: Signer): boolean {
  if (signer.constructor?.name === "HardhatEthersSigner") return isUnmodified(signer, "getAddress");
  return isUnmodified(signer, "sendUncheckedTransaction") && !("hasSigner" in signer.provider!);
}

/** Whether the signer's ways to send and to sign come from the library's class that defines `marker`. */
function isUnmodified(signer: Signer, marker: string): boolean {
  const definer = definerOf(signer, marker);
  return definer !== null && ["sendTransaction", "signTypedData"].every((name) => definerOf(signer, name) === definer);
}

async function addressOf(signer: Signer): Promise<string> {
  return check(addressRule, await signer.getAddress(), "The signer's address");
}

function signTypedData(signer: Signer, { domain, types, message }: TypedData): Promise<string> {
  return signer.signTypedData(domain, types as Record<string, TypedDataField[]>, message);
}

function toEthersRequest({ to, data, value, gasLimit, nonce, fees }: TxRequest): TransactionRequest {
  const request = { to, data, value, gasLimit, nonce };
  if (!fees) return request;
  if (fees.tip === undefined) return { ...request, type: 0, gasPrice: fees.max };
  return { ...request, type: 2, maxFeePerGas: fees.max, maxPriorityFeePerGas: fees.tip };
}
