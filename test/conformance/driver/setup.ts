import { BrowserProvider, JsonRpcSigner, type TypedDataDomain, WeiPerEther } from "ethers";
import type { Release } from "../../../src/protocol/releases";
import { deployAtlas } from "../../../src/sdk";
import { FLAGS } from "./abis";
import { ACTIONS, HOOKS, type ModuleSpec, type SolverKind } from "./case";
import { calling, Chain, creating, type Transaction } from "./chain";
import { KEYS, SOLVERS } from "./roles";

const FIRST_BLOCK = 1000;

/** What all cases share: the runtime, the probes that no case configures, and every kind of solver contract. */
export interface Testbed {
  chain: Chain;
  domain: TypedDataDomain;
  /** For each solver, the address of its contract of each kind. */
  solverContracts: Record<SolverKind, string>[];
}

/** The position of a name in one of the probes' enums or in the flags. */
export function ordinal(names: readonly string[], name: string): number {
  if (!names.includes(name)) throw new Error(`${name} is none of ${names.join(", ")}.`);
  return names.indexOf(name);
}

/** The role that stands for the module's bid token. */
export function bidTokenRole(spec: ModuleSpec): string {
  return spec.bidToken === "token" ? "token" : "zero";
}

function mint(chain: Chain, role: string): Promise<unknown> {
  return chain.send(calling("token", "mint", [chain.roles.address(role), WeiPerEther]));
}

// A case holds only for the release that it was recorded on, whichever the rest of the suite runs on.
async function withoutReleaseOverride<Value>(action: () => Promise<Value>): Promise<Value> {
  const override = process.env.ATLAS_RELEASE;
  delete process.env.ATLAS_RELEASE;
  return action().finally(() => override === undefined || (process.env.ATLAS_RELEASE = override));
}

async function deployRuntime(chain: Chain, release: Release): Promise<TypedDataDomain> {
  const { roles } = chain;
  const provider = new BrowserProvider(chain.provider, undefined, { cacheTimeout: -1, pollingInterval: 20 });
  const deployer = new JsonRpcSigner(provider, roles.address("deployer"));
  const { addresses } = await withoutReleaseOverride(() => deployAtlas(deployer, { release }));
  provider.destroy();
  roles.assign("atlas", addresses.atlas);
  roles.assign("sorter", addresses.sorter);
  roles.assign("verification", (await chain.read("atlas", "VERIFICATION"))[0]);
  roles.assign("simulator", (await chain.read("atlas", "SIMULATOR"))[0]);
  const { name, version, chainId, verifyingContract } = await chain.read("verification", "eip712Domain");
  return { name, version, chainId, verifyingContract };
}

async function deploySolverContracts(chain: Chain, index: number): Promise<Record<SolverKind, string>> {
  const role = `contract${index}`;
  const args = chain.roles.resolve(["@token", "@atlas", `@${SOLVERS[index]}`]);
  const deployFunded = async (tx: Transaction) => {
    await chain.deploy(role, tx);
    await chain.setBalance(role, WeiPerEther);
    await mint(chain, role);
    return chain.roles.address(role);
  };
  return {
    raw: await deployFunded(creating("RawSolver")),
    base: await deployFunded(creating("BaseSolver", args)),
    invert: await deployFunded(creating("InvertSolver", [...args, false])),
    invertPull: await deployFunded(creating("InvertSolver", [...args, true])),
  };
}

/** Starts a network and deploys what all cases share. */
export async function createTestbed(release: Release): Promise<Testbed> {
  const chain = await Chain.start();
  const { roles } = chain;
  for (const person of Object.keys(KEYS)) {
    await chain.setBalance(person, 1000n * WeiPerEther);
    await chain.rpc("hardhat_impersonateAccount", roles.address(person));
  }
  const domain = await deployRuntime(chain, release);
  await chain.deploy("token", creating("ProbeToken"));
  await chain.deploy("dapp", creating("ProbeDApp"));
  await chain.deploy("wallet", creating("ProbeWallet", [roles.address("user")]));
  await chain.setBalance("token", 10n * WeiPerEther);
  await mint(chain, "user");
  await chain.send({ ...calling("token", "approve", [roles.address("atlas"), WeiPerEther]), from: "user" });

  const solverContracts = [];
  for (const index of SOLVERS.keys()) solverContracts.push(await deploySolverContracts(chain, index));
  return { chain, domain, solverContracts };
}

function controlCreation({ roles }: Chain, spec: ModuleSpec): Transaction {
  const config = FLAGS.map(() => false);
  for (const flag of spec.flags ?? []) config[ordinal(FLAGS, flag)] = true;
  const plan = Uint8Array.from(HOOKS, (hook) => ordinal(ACTIONS, spec.hooks?.[hook] ?? "nothing"));
  const limits = [spec.solverGasLimit ?? 0, spec.dappGasLimit ?? 0, spec.bundlerSurchargeRate ?? 0];
  const [atlas, token, bidToken] = ["atlas", "token", bidTokenRole(spec)].map((role) => roles.address(role));
  return { ...creating("ProbeControl", [atlas, config, token, bidToken, plan, limits]), from: "governance" };
}

/** Sets up a case's module and solvers, up to its first block. Returns the error if the module's constructor refuses. */
export async function setUpCase({ chain, solverContracts }: Testbed, spec: ModuleSpec): Promise<string | undefined> {
  const { roles } = chain;
  const creation = controlCreation(chain, spec);
  const { reverts } = await chain.attempt(creation);
  if (reverts) return reverts;
  await chain.deploy("control", creation);
  await mint(chain, "control");

  const [user, control, auctioneer] = roles.resolve(["@user", "@control", "@auctioneer"]);
  const owner = roles.address(spec.account ?? "user");
  roles.assign("environment", (await chain.read("atlas", "getExecutionEnvironment", owner, control))[0]);
  if (!spec.newEnvironment)
    await chain.send({ ...calling("atlas", "createExecutionEnvironment", [user, control]), from: "user" });
  if (spec.environmentFunds) await chain.setBalance("environment", spec.environmentFunds);
  if (spec.enabled ?? true) {
    await chain.send({ ...calling("verification", "initializeGovernance", [control]), from: "governance" });
    await chain.send({ ...calling("verification", "addSignatory", [control, auctioneer]), from: "governance" });
  }

  for (const [index, solver] of SOLVERS.entries()) {
    roles.assign(`contract${index}`, solverContracts[index][spec.solverKinds?.[index] ?? "raw"]);
    const bond = spec.bonds?.[index] ?? WeiPerEther;
    await chain.send({ ...calling("atlas", "depositAndBond", [bond]), from: solver, value: bond });
  }
  await chain.mine(FIRST_BLOCK - 1 - Number(await chain.rpc("eth_blockNumber")));
  return undefined;
}
