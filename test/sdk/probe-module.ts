import { type Signer, ZeroAddress } from "ethers";
import { type AtlasClient, decodeCallConfig, encodeCallConfig, type Flag, type UserOperation } from "../../src/sdk";
import type { AtlasFixture } from "../../src/testing";
import { ProbeControl__factory } from "../../typechain-types";

const HOOKS = ["preOps", "user", "preSolver", "postSolver", "allocate"] as const;
const ACTIONS = { nothing: 0, revert: 1, burnGas: 2, borrowAndKeep: 5 };

export type ProbeOptions = Partial<Record<(typeof HOOKS)[number], keyof typeof ACTIONS>> & {
  bidToken?: string;
  /** Solver gas, dApp gas and the bundler's surcharge. */
  limits?: [number, number, number];
};

/** The arguments of ProbeControl after Atlas's address. `token` can be any ERC-20. */
export function probeArguments(token: string, flags: readonly Flag[], options: ProbeOptions = {}) {
  const plan = Uint8Array.from(HOOKS, (hook) => ACTIONS[options[hook] ?? "nothing"]);
  const limits: [number, number, number] = options.limits ?? [0, 0, 0];
  return [decodeCallConfig(encodeCallConfig(flags)), token, options.bidToken ?? ZeroAddress, plan, limits] as const;
}

/** Deploys and enables a module with any flags, legal or not, whose hooks do as told. */
export async function probeModule(atlas: AtlasFixture, flags: readonly Flag[], options?: ProbeOptions) {
  const { governance } = atlas.accounts;
  const args = probeArguments(await atlas.weth.getAddress(), flags, options);
  const module = await new ProbeControl__factory(governance).deploy(atlas.addresses.atlas, ...args);
  await atlas.client.contracts.verification.connect(governance).initializeGovernance(module);
  return module;
}

/** A user's call that always succeeds: it goes to an address with no code. */
export const IDLE_CALL = { to: "0x000000000000000000000000000000000000dEaD" };

/** A user's call that always reverts: Atlas's verification contract has no such function. */
export const failingCall = ({ addresses }: AtlasFixture) => ({ to: addresses.verification, data: "0xdeadbeef" });

/** A bundle with no solvers, built and signed by `client` alone. The auctioneer is the user unless given. */
export async function bundleOf(client: AtlasClient, userOp: UserOperation, user: Signer, auctioneer = user) {
  const signed = await client.signUserOperation(userOp, user);
  const dAppOp = await client.buildDAppOperation({ userOp: signed, solverOps: [], from: auctioneer });
  return { userOp: signed, solverOps: [], dAppOp: await client.signDAppOperation(dAppOp, auctioneer) };
}
