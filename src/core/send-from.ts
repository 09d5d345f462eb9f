import { isRpcError } from "../chain/errors";
import type { Account } from "../chain/ports";

/** Runs a job that sends from an account. If a wallet's user refuses, it throws the library's own error, which apps test for. */
export async function sendFrom<Value>(account: Account, job: (account: Account) => Promise<Value>): Promise<Value> {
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
