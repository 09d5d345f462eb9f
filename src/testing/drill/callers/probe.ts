import * as AbiFunction from "ox/AbiFunction";
import { AtlasError } from "../../../base/errors";
import { call } from "../../../chain/call";
import { setCode } from "../../../chain/dev-node";
import type { Rpc } from "../../../chain/ports";
import { abi } from "../../../generated/abi/CallerProbe";
import { creationCode } from "../../../generated/bytecode/CallerProbe";
import { fund, newAccount, type TestAccount } from "../../accounts";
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
  callConfig: number;
  owner: TestAccount;
  rpc: Rpc;
  batchStore: string;
}

const TRY_CALLS = AbiFunction.fromAbi(abi, "tryCalls");
const SELECTOR_LENGTH = 10;
const CALLS_PER_REQUEST = 250;
/** Under the transaction gas cap. */
export const PROBE_GAS = 15_000_000n;

/** Deploys a probe from a new account. */
export async function deployProbe(runtime: Runtime, callConfig = 0): Promise<Probe> {
  const { rpc } = runtime;
  const [owner, { address: batchStore }] = [newAccount(rpc), newAccount()];
  await fund(rpc, owner.address);
  const { address } = await deployModule(runtime, { abi, creationCode }, [callConfig, batchStore], owner);
  return { address, callConfig, owner, rpc, batchStore };
}

/** The effect of each call when the probe makes it. Nothing is kept. */
export function tryCalls({ address, rpc }: Probe, subject: CallSubject, calls: Candidate[]): Promise<number[]> {
  return inBatches(calls, CALLS_PER_REQUEST, async (batch) => {
    const request = { to: address, data: encodeBatch(subject, batch), gasLimit: PROBE_GAS };
    const { reverted, data } = await call(rpc, request);
    // A batch that the probe cannot finish must not pass for one that the target refused.
    if (reverted)
      throw new AtlasError(
        "TRANSACTION_REVERTED",
        "The drill's probe reverted.",
        "Let eth_call use 15,000,000 gas on this network.",
      );
    return [...AbiFunction.decodeResult(TRY_CALLS, data as `0x${string}`)];
  });
}

/** Leaves calls where the probe's hooks will find them. */
export async function storeCalls({ rpc, batchStore }: Probe, subject: CallSubject, calls: string[]): Promise<void> {
  await setCode(rpc, batchStore, `0x00${encodeBatch(subject, calls).slice(SELECTOR_LENGTH)}`);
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
