import type { Account as ViemAccount, LocalAccount, TransactionSerializable } from "viem";
import { address as addressRule } from "../../base/address";
import { AtlasError } from "../../base/errors";
import { check } from "../../base/input";
import { toRpcTransaction } from "../../chain/call";
import { nodeAccount, serializeTypedData } from "../../chain/node-account";
import type { Account, KeyAccount, UnsignedTx, WalletAccount } from "../../chain/ports";
import { getChainId } from "../../chain/reads";
import { requestOnce, urlsOf, type ViemClient, viemRpc } from "./rpc";

/** A viem wallet client. It needs its `account`. */
export type ViemWallet = ViemClient & { account?: ViemAccount | undefined };

/** Who signs: a wallet client, or a local account such as `privateKeyToAccount` gives. */
export type ViemSigner = ViemWallet | LocalAccount;

/** A viem signer as an `Account` on the chain of `publicClient`. */
export function viemAccount(signer: ViemSigner | undefined, publicClient: ViemClient): Account {
  const wallet = signer && "transport" in signer ? signer : undefined;
  const account = wallet ? wallet.account : (signer as ViemAccount | undefined);
  if (account?.type === "local") return keyAccount(account);
  if (!wallet || account?.type !== "json-rpc") {
    throw new AtlasError(
      "SIGNER_REQUIRED",
      "This needs an account that can sign, and was given none.",
      "Pass a walletClient that was made with its account, or a local account.",
    );
  }
  const address = check(addressRule, account.address, "The account's address");
  const [url] = urlsOf(wallet);
  const isSameNode = url !== undefined && url === urlsOf(publicClient)[0];
  return isSameNode ? nodeAccount(viemRpc(publicClient), address) : walletAccount(wallet, address);
}

function keyAccount(account: LocalAccount): KeyAccount {
  return {
    kind: "key",
    address: check(addressRule, account.address, "The account's address"),
    signTypedData: (data) => account.signTypedData(data as never),
    signTransaction: (unsigned) => account.signTransaction(toSerializable(unsigned)),
  };
}

function walletAccount(wallet: ViemWallet, address: string): WalletAccount {
  return {
    kind: "wallet",
    address,
    signTypedData: (data) => requestOnce(wallet, "eth_signTypedData_v4", [address, serializeTypedData(data)]),
    sendTransaction: (request) =>
      requestOnce(wallet, "eth_sendTransaction", [toRpcTransaction({ ...request, from: address })]),
  };
}

/** Refuses a wallet whose user has switched it to another chain, where its transaction would go. */
export async function assertSameChain(wallet: ViemClient, publicClient: ViemClient): Promise<void> {
  const [own, wanted] = await Promise.all([wallet, publicClient].map((client) => getChainId(viemRpc(client))));
  if (own === wanted) return;
  throw new AtlasError(
    "WRONG_CHAIN",
    `The wallet is on chain ${own}, and Atlas on chain ${wanted}.`,
    `Switch the wallet to chain ${wanted}.`,
  );
}

function toSerializable({ chainId, nonce, to, data, value, gasLimit, fees }: UnsignedTx): TransactionSerializable {
  const common = { chainId, nonce, to: to as `0x${string}`, data: data as `0x${string}`, value, gas: gasLimit };
  if (fees.tip === undefined) return { ...common, type: "legacy", gasPrice: fees.max };
  return { ...common, type: "eip1559", maxFeePerGas: fees.max, maxPriorityFeePerGas: fees.tip };
}
