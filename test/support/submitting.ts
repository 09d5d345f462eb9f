import { setTimeout as sleep } from "node:timers/promises";
import { AbiCoder, type ContractFactory, type Signer, type TransactionRequest } from "ethers";
import { transact } from "../../src/adapters/ethers/transact";
import type { Json } from "../../src/solver/venue";

/** Quick polling, and no bump unless a test asks for one. */
export const QUICK = { pollMs: 10, bumpMs: 600_000, patienceMs: 600_000 };

/** Waits until `read` gives something. */
export async function until<Value>(read: () => Value | Promise<Value>): Promise<NonNullable<Value>> {
  for (;;) {
    const value = await read();
    if (value) return value;
    await sleep(10);
  }
}

/** Hooks that keep their checkpoints as a journal would. `after` runs once each is kept. */
export function recordingHooks(after: (count: number) => unknown = () => {}) {
  const controller = new AbortController();
  const hooks = {
    states: [] as Json[],
    sends: 0,
    signal: controller.signal,
    abort: () => controller.abort(),
    sent: () => void hooks.sends++,
    async checkpoint(state: Json) {
      await after(hooks.states.push(JSON.parse(JSON.stringify(state))));
    },
  };
  return hooks;
}

/** Sends a transaction that has to succeed, without ethers' cache of nonces and receipts. */
export async function mine(signer: Signer, request: TransactionRequest) {
  return { receipt: await transact(signer, request, "A test's transaction") };
}

/** Deploys in the same way. */
export async function deployed<Factory extends ContractFactory>(
  signer: Signer,
  factory: Factory,
  ...args: Parameters<Factory["deploy"]>
) {
  const { receipt } = await mine(signer, await factory.getDeployTransaction(...args));
  const address = receipt.contractAddress!;
  return Object.assign(factory.connect(signer).attach(address) as Awaited<ReturnType<Factory["deploy"]>>, { address });
}

/** The `originData` of our DestinationSettler. */
export function payments(...list: [token: string, amount: bigint, recipient: string][]): string {
  return AbiCoder.defaultAbiCoder().encode(["(address,uint256,address)[]"], [list]);
}
