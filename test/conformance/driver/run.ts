import { ABIS } from "./abis";
import type { CallStep, Case, ModuleSpec, Observation, Step } from "./case";
import { calling, type Chain } from "./chain";
import { describeLog } from "./logs";
import { runMetacall } from "./metacall";
import { stage, type World } from "./stage";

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

async function runStep(world: World, module: ModuleSpec, step: Step): Promise<Observation> {
  if ("metacall" in step) return runMetacall(world, module, step.metacall);
  if ("call" in step) return runCall(world.chain, step);
  await world.chain.mine(step.mine);
  return {};
}

/** Returns what each step of a case saw, and leaves the chain as it was. */
export async function runCase(world: World, { module = {}, steps }: Case): Promise<Observation[]> {
  const snapshot = await world.chain.rpc("evm_snapshot");
  try {
    const constructorReverts = await stage(world, module);
    if (constructorReverts !== undefined) return [{ constructorReverts }];
    const seen = [];
    for (const step of steps) seen.push(await runStep(world, module, step));
    return seen;
  } finally {
    await world.chain.rpc("evm_revert", snapshot);
  }
}
