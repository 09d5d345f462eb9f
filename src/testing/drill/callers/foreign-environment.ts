import { encodeFunction } from "../../../core/contract";
import { abi } from "../../../generated/abi/CallerProbe";
import { hasFlag } from "../../../protocol/flags";
import { metacall } from "../../metacall";
import type { Runtime } from "../../runtime";
import { mockSolver } from "../../solvers";
import { distinct } from "../amounts";
import { eventReader } from "../events";
import type { Problem } from "../report";
import { undoing } from "../snapshot";
import type { Candidate } from "./candidates";
import { EFFECT, inBatches, type Probe, storeCalls, type CallSubject } from "./probe";

const CALLS_PER_METACALL = 100;
const USER_GAS = 2_000_000n;
const readTried = eventReader<[effects: number[]]>(abi, "Tried");

/**
 * Tries each call from an environment of the probe, in every phase of a metacall that has the target's flags.
 * @param calls Only to functions that refused a stranger, so that admitting one means trusting any environment.
 */
export async function callFromForeignEnvironment(
  runtime: Runtime,
  probe: Probe,
  subject: CallSubject,
  calls: Candidate[],
): Promise<Problem[]> {
  const { address, callConfig, owner, rpc } = probe;
  const solvers = [(await mockSolver(runtime)).bid(hasFlag(callConfig, "invertBidValue") ? 0n : 1n)];
  const call = hasFlag(callConfig, "delegateUser")
    ? { to: address, data: encodeFunction(abi, "tryStoredCalls") }
    : { to: owner.address, data: "0x" };
  const accounts = { governance: owner, user: owner, bundler: owner };

  const effects = await inBatches(calls, CALLS_PER_METACALL, (batch) =>
    undoing(rpc, async () => {
      await storeCalls(probe, subject, batch);
      const request = { module: address, call, solvers, userOp: { gas: USER_GAS } };
      const { receipt } = await metacall({ ...runtime, accounts }, request);
      const phases = receipt.logs.flatMap((log) => readTried(log) ?? []);
      const count = Math.min(batch.length, ...phases.map(({ length }) => length));
      return batch.slice(0, count).map((_, i) => phases.reduce((bits, phase) => bits | phase[i], 0));
    }),
  );
  return distinct(calls.filter((_, i) => effects[i] & EFFECT.writes).map(({ name }) => name)).map((name) => ({
    rule: "foreign-environment",
    key: name,
    cause: `${name} refuses a stranger, but admits an environment of another module, which anyone can deploy.`,
    remedy: "Compare msg.sender with getExecutionEnvironment(user, address(this)), as the kit's module guard does.",
  }));
}
