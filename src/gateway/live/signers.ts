import type { Signer } from "ethers";
import type { ViemSigner, ViemWallet } from "../../adapters/viem/account";
import { address as addressRule } from "../../base/address";
import { AtlasError, isAtlasError } from "../../base/errors";
import { check } from "../../base/input";
import { messageOf, redact } from "../../base/text";
import { withTimeout } from "../../base/timeout";
import { toRpcTransaction } from "../../chain/call";
import { isRpcError } from "../../chain/errors";
import { localAccount } from "../../chain/local-account";
import { nodeAccount } from "../../chain/node-account";
import type { Account, KeyAccount, NodeAccount, Rpc } from "../../chain/ports";
import type { SigningAccount } from "../../core/actions/sign";
import { toQuantity } from "../../base/bigint";
import { sameAddress } from "../../protocol/operations";
import type { AuctioneerSigner } from "./types";

/** An account whose nonces and fees we choose, which a wallet's are not. */
export type LiveAccount = (KeyAccount | NodeAccount) & SigningAccount;

/** A signer that hangs would hold its account's nonces. */
const SIGNING_MS = 15_000;

/** A signer as an account on the chain of `rpc`. `name` is its option's, for messages, which never repeat a key. */
export async function toLiveAccount(rpc: Rpc, signer: AuctioneerSigner, name: string): Promise<LiveAccount> {
  if (typeof signer === "string") return fromText(rpc, signer.trim(), name);
  const account =
    "getAddress" in signer ? await fromEthers(rpc, signer as Signer) : await fromViem(rpc, signer as ViemSigner);
  if (account.kind === "node") return account;
  return {
    ...account,
    signTypedData: (data) => ask(name, () => account.signTypedData(data)),
    signTransaction: (unsigned) => ask(name, () => account.signTransaction(unsigned)),
  };
}

async function fromText(rpc: Rpc, text: string, name: string): Promise<LiveAccount> {
  const address = addressRule.read(text);
  if (address) {
    if (await nodeSignsFor(rpc, address)) return nodeAccount(rpc, address);
    const summary = `${name} is the address ${address}, for which the node does not sign.`;
    throw new AtlasError("NO_ACCOUNT", summary, "Pass its private key, or a signer.");
  }
  try {
    return localAccount(`0x${/^(?:0x)?([\da-f]{64})$/i.exec(text)![1]}`);
  } catch {
    const remedy = "Give 64 hex digits. If it comes from a variable, check that it is set.";
    throw new AtlasError("INVALID_CONFIG", `${name} is neither a private key nor an address.`, remedy);
  }
}

// The adapters load on demand, since a project has ethers or viem, and may have neither.
async function fromEthers(rpc: Rpc, signer: Signer): Promise<KeyAccount | NodeAccount> {
  const { ethersKeyAccount } = await import("../../adapters/ethers/account");
  const account = await ethersKeyAccount(signer);
  const isOfNode = "sendUncheckedTransaction" in signer || signer.constructor?.name === "HardhatEthersSigner";
  if (isOfNode && (await nodeSignsFor(rpc, account.address))) return nodeAccount(rpc, account.address);
  return { ...account, signTransaction: (unsigned) => account.signTransaction(unsigned).then(rawOf) };
}

async function fromViem(rpc: Rpc, signer: ViemSigner): Promise<KeyAccount | NodeAccount> {
  const { viemAccount } = await import("../../adapters/viem/account");
  // Any object with an address and a local account's methods will do.
  const given = "transport" in signer ? signer : (Object.create(signer, { type: { value: "local" } }) as ViemSigner);
  const wallet = given as ViemWallet;
  const account: Account = viemAccount(given, wallet);
  if (account.kind === "key") return account;
  const { address } = account;
  if (await nodeSignsFor(rpc, address)) return nodeAccount(rpc, address);
  return {
    kind: "key",
    address: check(addressRule, address, "The account's address"),
    signTypedData: async (data) => nodeAccount({ request } as Rpc, address).signTypedData(data),
    async signTransaction(unsigned) {
      const transaction = {
        ...toRpcTransaction({ ...unsigned, from: address }),
        chainId: toQuantity(unsigned.chainId),
      };
      return rawOf(await request("eth_signTransaction", [transaction]));
    },
  };

  function request(method: string, params?: readonly unknown[]): Promise<string> {
    return wallet.request({ method, params } as never);
  }
}

// geth and Clef answer eth_signTransaction with an object.
function rawOf(signed: string | { raw: string }): string {
  return typeof signed === "string" ? signed : signed.raw;
}

async function nodeSignsFor(rpc: Rpc, address: string): Promise<boolean> {
  const accounts = await rpc.request<string[] | null>("eth_accounts").catch((error: unknown) => {
    if (isRpcError(error)) return null;
    throw error;
  });
  return (accounts ?? []).some((account) => sameAddress(account, address));
}

async function ask(name: string, sign: () => Promise<string>): Promise<string> {
  try {
    return await withTimeout(sign(), { ms: SIGNING_MS });
  } catch (error) {
    if (isAtlasError(error)) throw error;
    const summary = `The signer in ${name} did not sign: ${redact(messageOf(error).split("\n")[0])}`;
    throw new AtlasError("SIGNER_REQUIRED", summary, "Check the signer, and the service behind it.");
  }
}
