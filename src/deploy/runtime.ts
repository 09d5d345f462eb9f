import { keccak256 } from "ethers";
import { ISimulator__factory, TestRouter__factory, TestWETH__factory } from "../generated";
import { type AtlasClient, connectAtlas } from "../sdk";
import { assertCancun } from "../core/deploy/cancun";
import { type DeployOptions, type DeployPlan, type DeployStep, planDeployment } from "../core/deploy/plan";
import { isOnChain } from "./record/stale";
import type { PlannedTx } from "./send/quote";
import type { DeploymentSender } from "./send/sender";

/** What a new runtime imitates. `ATLAS_RELEASE` overrides the release. */
export type RuntimeOptions = Pick<DeployOptions, "release" | "like" | "l1Fee">;

/** A command's options over the config's. The config's L1 fee holds only for the rollup that it was meant for. */
export function chooseRuntime(config: RuntimeOptions, given: RuntimeOptions = {}): RuntimeOptions {
  const like = given.like ?? config.like;
  const configFeeApplies = like !== undefined && like === (config.like ?? like);
  const l1Fee = given.l1Fee ?? (configFeeApplies ? config.l1Fee : undefined);
  return { release: given.release ?? config.release, like, l1Fee };
}

/** Deploys the bundled runtime and records it as the chain's Atlas. It goes on from where an earlier run stopped. */
export async function deployRuntime(sender: DeploymentSender, options: RuntimeOptions): Promise<AtlasClient> {
  const { chain, open, deployer } = sender;
  await assertCancun(chain.rpc);
  const plan =
    (await unfinishedPlan(sender, options)) ?? (await planDeployment(deployer, await sender.nextNonce(), options));
  const { calculator: _, ...addresses } = plan.addresses;
  const simulator = ISimulator__factory.connect(addresses.simulator, chain.provider);

  for (const { name, request } of plan.steps) {
    if (name !== "setAtlas") {
      if (open.record.support[name]?.address !== plan.addresses[name]) await deploySupport(sender, name, request);
    } else if ((await simulator.atlas()) !== addresses.atlas) {
      const planned = { action: "Linking the simulator to Atlas", request: { ...request, nonce: undefined } };
      await sender.call({ section: "support", id: "simulator" }, name, planned);
    }
  }
  for (const name of Object.keys(plan.addresses)) open.record.support[name].finished = true;
  open.record.atlas = { ...addresses };
  open.save();
  return connectAtlas(chain.provider, addresses);
}

/** Deploys a wrapped native token for a chain that has none. */
export async function deployWeth(sender: DeploymentSender): Promise<string> {
  const address = await deployOnce(sender, "weth", { data: TestWETH__factory.bytecode });
  sender.open.record.weth = address;
  return address;
}

/** Deploys a router with no pools, for a constructor that wants one on a development chain. */
export async function deployRouter(sender: DeploymentSender, weth: string): Promise<string> {
  sender.reporter.report("No argument was given, so a test router stands in for it. Other chains need a real address.");
  const { data } = await new TestRouter__factory().getDeployTransaction(weth);
  return deployOnce(sender, "router", { data });
}

async function deployOnce(sender: DeploymentSender, id: string, request: PlannedTx["request"]): Promise<string> {
  const { support } = sender.open.record;
  if (!support[id] || !(await isOnChain(sender.chain, support[id]))) await deploySupport(sender, id, request);
  support[id].finished = true;
  return support[id].address;
}

async function deploySupport(sender: DeploymentSender, id: string, request: PlannedTx["request"]): Promise<void> {
  const spec = { contract: id, kind: "support" as const, arguments: [], bytecodeHash: keccak256(request.data!) };
  const planned = { action: `Deploying the bundled ${id}`, request };
  await sender.create({ section: "support", id }, spec, planned);
}

// The contracts hold each other's addresses, so a plan can go on only while its remaining nonces are still free,
// and while what stands of it was made with the same options.
async function unfinishedPlan(sender: DeploymentSender, options: RuntimeOptions): Promise<DeployPlan | undefined> {
  const { support } = sender.open.record;
  if (!support.simulator || support.simulator.finished) return undefined;
  const { from, nonce } = support.simulator.transactions[0];
  if (from !== sender.deployer) return undefined;

  const plan = await planDeployment(from, nonce, options);
  const isMissing = ({ name, request }: DeployStep): boolean =>
    name !== "setAtlas" &&
    (support[name]?.address !== plan.addresses[name] || support[name]?.bytecodeHash !== keccak256(request.data));
  const next = plan.steps.find(isMissing);
  return !next || next.request.nonce === (await sender.nextNonce()) ? plan : undefined;
}
