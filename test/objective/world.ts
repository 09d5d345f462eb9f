import { expect } from "chai";
import type { BaseContract, BytesLike, ContractTransaction } from "ethers";
import { ethers } from "hardhat";
import {
  buildObjective,
  buildPlan,
  type Objective,
  type ObjectiveRequest,
  type Plan,
  type PlanRequest,
} from "../../src/sdk";
import { atlasFixture, type MetacallResult } from "../../src/testing";
import {
  MockObjectiveModule__factory,
  ObjectiveBoard__factory,
  ObjectiveModule__factory,
  Witness__factory,
} from "../../typechain-types";

export const APP = ethers.id("app");
export const FUNDS = 10n ** 21n;
export const NO_POLICY = {
  approverBefore: ethers.ZeroAddress,
  approverAfter: ethers.ZeroAddress,
  validator: ethers.ZeroAddress,
};
export const encode = (types: string[], ...values: unknown[]) =>
  ethers.AbiCoder.defaultAbiCoder().encode(types, values);
export const word = (value: bigint | number) => encode(["uint256"], value);

/** The preset, two solvers, and a user who has approved two tokens to Atlas without limit. */
export function deployWorld() {
  return deployAround(new ObjectiveModule__factory());
}

/** The same around a module that inherits `ObjectiveControl`, which has the functions that these tests call. */
export function deployWorldOnBase() {
  return deployAround(new MockObjectiveModule__factory() as unknown as ObjectiveModule__factory);
}

async function deployAround(factory: ObjectiveModule__factory) {
  const atlas = await atlasFixture(ethers);
  const { user, governance } = atlas.accounts;
  const module = await atlas.deployModule(factory);
  const board = ObjectiveBoard__factory.connect(await module.BOARD(), governance);
  const [solver, rival] = [await atlas.mockObjectiveSolver(module), await atlas.mockObjectiveSolver(module)];
  const [token, other] = [await atlas.deployToken(), await atlas.deployToken()];
  for (const each of [token, other]) {
    await each.mint(user, FUNDS);
    await each.connect(user).approve(atlas.addresses.atlas, ethers.MaxUint256);
  }
  const witness = await new Witness__factory(governance).deploy();
  const environment = await atlas.client.getEnvironment(user, module);

  /** An objective of the app `APP`, and ways to solve it. */
  async function pursue(request: ObjectiveRequest) {
    return pursueBuilt(await buildObjective({ appId: APP, ...request }));
  }
  async function pursueBuilt(objective: Objective) {
    const call = await module.pursue.populateTransaction(objective);
    /** `forged` replaces parts of the plan after the SDK has checked it. */
    const bid = async (plan: PlanRequest = {}, forged: Partial<Plan> = {}, by = solver, gas?: bigint) =>
      by.bid(1n, {
        data: await by.contract.solve.populateTransaction({ ...buildPlan(objective, plan), ...forged }),
        gas,
      });
    const run = async (...args: Parameters<typeof bid>) =>
      atlas.metacall({ module, call, solvers: [await bid(...args)] });
    return { objective, call, bid, run };
  }

  /** A solver's step that makes this call. */
  const act = async (call: Promise<ContractTransaction> | { to: string; data: BytesLike; value?: bigint }) => {
    const { to, data, value = 0n } = await call;
    return solver.contract.act.populateTransaction(to, value, data);
  };
  /** A call that has the witness make this call and log the answer. */
  const attempt = async (call: Promise<ContractTransaction> | ContractTransaction) => {
    const { to, data } = await call;
    return witness.attempt.populateTransaction(to, data);
  };
  const seen = (result: Logged) => eventsOf(result, witness, "Saw");
  return {
    atlas,
    module,
    board,
    solver,
    rival,
    token,
    other,
    witness,
    user,
    governance,
    environment,
    pursue,
    pursueBuilt,
    act,
    attempt,
    seen,
  };
}

type Logged = { receipt: Pick<MetacallResult["receipt"], "logs"> };

/** The arguments of each event of this name that a contract emitted. */
export function eventsOf({ receipt }: Logged, contract: BaseContract, name: string) {
  const own = receipt.logs.filter(({ address }) => address === contract.target);
  return own
    .flatMap((log) => contract.interface.parseLog(log) ?? [])
    .flatMap((event) => (event.name === name ? [event.args] : []));
}

/** The innermost revert of a metacall's first failure. Atlas itself only tells which hook failed. */
export async function revertOf(result: MetacallResult) {
  const [{ steps }] = (await result.explain("data")).metacalls;
  const revert = steps.find((step) => step.revert)?.revert;
  expect(revert, "a revert").not.to.equal(undefined);
  return revert!;
}

/** Asserts that nobody won, and why the first failure happened. `text` is the start of the error, as `explain` prints it. */
export async function expectRefusal(pending: MetacallResult | Promise<MetacallResult>, text: string) {
  const result = await pending;
  expect(result.winners).to.deep.equal([]);
  expect((await revertOf(result)).text.slice(0, text.length)).to.equal(text);
}

/** The user's calls as a plan's steps, unchecked. */
export const stepsOf = (...calls: number[]) => ({ steps: calls.map((call) => ({ call: BigInt(call), data: "0x" })) });
