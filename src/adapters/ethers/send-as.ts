import type { Signer } from "ethers";
import { isRpcError } from "../../chain/errors";
import type { Account } from "../../chain/ports";
import { ethersAccount } from "./account";

/** Runs a job that sends from a signer. If the wallet's user refuses, it throws ethers' own error, which apps test for. */
export async function sendAs<Value>(signer: Signer, job: (account: Account) => Promise<Value>): Promise<Value> {
  const account = await ethersAccount(signer);
  if (account.kind !== "wallet") return job(account);
  let walletError: unknown;
  const remember = (error: unknown): never => {
    throw (walletError = error);
  };
  try {
    return await job({ ...account, sendTransaction: (request) => account.sendTransaction(request).catch(remember) });
  } catch (error) {
    throw isRpcError(error, "rejected") ? (walletError ?? error) : error;
  }
}
