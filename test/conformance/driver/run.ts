import { ABIS } from "./abis";
import type { CallStep, Case, ModuleSpec, Observation, Step } from "./case";
import { calling, type Chain } from "./chain";
import { describeLog } from "./logs";
import { runMetacall } from "./metacall";
import { setUpCase, type Testbed } from "./setup";

async function runCall(
  chain: Chain,
  { from = "stranger", to, call, args = [], value }: CallStep,
): Promise<Observation> {
  const tx = { ...calling(to, call, chain.roles.resolve(args)), from, value };
  const outcome = await chain.attempt(tx);
  if (outcome.reverts !== undefined) return { reverts: outcome.reverts };
  const returns = chain.roles.plain(ABIS[to].decodeFunctionResult(call, outcome.data));
  if (ABIS[to].getFunction(call)!.constant) return { returns };
  const { logs } = await chain.send(tx);
  return { returns, events: logs.map((log) => describeLog(chain.roles, log)) };
}

async function runStep(testbed: Testbed, module: ModuleSpec, step: Step): Promise<Observation> {
  if ("metacall" in step) return runMetacall(testbed, module, step.metacall);
  if ("call" in step) return runCall(testbed.chain, step);
  await testbed.chain.mine(step.mine);
  return {};
}

/** Returns what each step of a case saw, and leaves the chain as it was. */
export async function runCase(testbed: Testbed, { module = {}, steps }: Case): Promise<Observation[]> {
  const snapshot = await testbed.chain.rpc("evm_snapshot");
  try {
    const constructorReverts = await setUpCase(testbed, module);
    if (constructorReverts !== undefined) return [{ constructorReverts }];
    const seen = [];
    for (const step of steps) seen.push(await runStep(testbed, module, step));
    return seen;
  } finally {
    await testbed.chain.rpc("evm_revert", snapshot);
  }
}
