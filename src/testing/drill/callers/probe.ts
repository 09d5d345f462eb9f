import { toQuantity, type Wallet } from "ethers";
import * as AbiFunction from "ox/AbiFunction";
import { type CallerProbe, CallerProbe__factory } from "../../../generated";
import { abi } from "../../../generated/abi/CallerProbe";
import { type DevProvider, fund, newAccount } from "../../accounts";
import { deployModule } from "../../deploy";
import type { Runtime } from "../../runtime";
import type { Candidate } from "./candidates";

/** The bits of a call's effect, as `CallerProbe` has them. */
export const EFFECT = { admitted: 1, writes: 2, callerGained: 4, victimLost: 8, targetPaid: 16 } as const;

/** The contract under test, an account that must lose nothing, and the tokens to watch. */
export interface CallSubject {
  target: string;
  victim: string;
  tokens: string[];
}

/** A `CallerProbe` that is enabled as a module, with the account that governs it. */
export interface Probe {
  address: string;
  contract: CallerProbe;
  owner: Wallet;
  provider: DevProvider;
  batchStore: string;
}

const TRY_CALLS = AbiFunction.fromAbi(abi, "tryCalls");
const SELECTOR_LENGTH = 10;
const CALLS_PER_REQUEST = 250;
/** Under the transaction gas cap. */
export const PROBE_GAS = 15_000_000;

/** Deploys a probe from a new account. */
export async function deployProbe({ client }: Runtime, callConfig = 0): Promise<Probe> {
  const provider = client.provider as DevProvider;
  const [owner, { address: batchStore }] = [newAccount(provider), newAccount()];
  await fund(provider, owner.address);
  const contract = await deployModule(client, owner, new CallerProbe__factory(), [callConfig, batchStore]);
  return { address: await contract.getAddress(), contract, owner, provider, batchStore };
}

/** The effect of each call when the probe makes it. Nothing is kept. */
export function tryCalls({ address, provider }: Probe, subject: CallSubject, calls: Candidate[]): Promise<number[]> {
  return inBatches(calls, CALLS_PER_REQUEST, async (batch) => {
    const request = { to: address, data: encodeBatch(subject, batch), gas: toQuantity(PROBE_GAS) };
    const answer = (await provider.send("eth_call", [request, "latest"])) as `0x${string}`;
    return [...AbiFunction.decodeResult(TRY_CALLS, answer)];
  });
}

/** Leaves calls where the probe's hooks will find them. */
export async function storeCalls(
  { provider, batchStore }: Probe,
  subject: CallSubject,
  calls: string[],
): Promise<void> {
  await provider.send("hardhat_setCode", [batchStore, `0x00${encodeBatch(subject, calls).slice(SELECTOR_LENGTH)}`]);
}

function encodeBatch(subject: CallSubject, calls: string[]): string {
  return AbiFunction.encodeData(TRY_CALLS, [{ ...subject, calls } as never]);
}

/** Tries calls a batch at a time. `attempt` may stop short, and the next batch then starts where it did. */
export async function inBatches(
  calls: Candidate[],
  size: number,
  attempt: (batch: string[]) => Promise<number[]>,
): Promise<number[]> {
  const effects: number[] = [];
  while (effects.length < calls.length) {
    const tried = await attempt(calls.slice(effects.length, effects.length + size).map(({ data }) => data));
    effects.push(...(tried.length > 0 ? tried : [0]));
  }
  return effects;
}
