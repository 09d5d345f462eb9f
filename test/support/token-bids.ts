import type { AddressLike, BaseContract, ContractFactory } from "ethers";
import { ethers } from "hardhat";
import { build, type Build, scaffoldInMemory } from "../../scripts/guards/scaffolded";
import { findPreset } from "../../src/scaffold/presets";
import type { AtlasFixture, TokenOptions } from "../../src/testing";

/** Where `deployWithTokenBids` puts the bid token. */
export const BID_TOKEN = ethers.getAddress(`0x${"b1d0".repeat(10)}`);

const KINDS: { kind: string; options: TokenOptions; net?: (amount: bigint) => bigint }[] = [
  { kind: "a 6-decimal token", options: { decimals: 6 } },
  { kind: "a token that returns no boolean", options: { kind: "no-return" } },
  { kind: "a token that takes a fee", options: { kind: "fee" }, net: (amount) => amount - amount / 100n },
  { kind: "a token that rounds down", options: { kind: "rounding" }, net: (amount) => amount - 1n },
];

/** Each kind of token, with what arrives when `amount` of it is sent, and a way to put it at `BID_TOKEN`. */
export const BID_TOKENS = KINDS.map(({ kind, options, net = (amount: bigint) => amount }) => ({
  kind,
  net,
  place: (atlas: AtlasFixture) => atlas.deployToken({ ...options, at: BID_TOKEN }),
}));

const builds = new Map<string, Build>();

/**
 * Deploys a module preset as scaffolded with `--bid-token` and the lowest `--dapp-gas-limit` that it accepts, and
 * compiled as a user's project does, with no optimizer. A plain token is put at `BID_TOKEN` first.
 */
export async function deployWithTokenBids<Module extends BaseContract>(
  atlas: AtlasFixture,
  name: string,
  ...args: AddressLike[]
): Promise<Module> {
  const preset = findPreset("module", name);
  const options = { bidToken: BID_TOKEN, dappGasLimit: String(preset.minGas?.dapp) };
  if (!builds.has(name)) builds.set(name, build(scaffoldInMemory(preset, options)));
  const { abi, bytecode } = builds.get(name)!;
  await atlas.deployToken({ at: BID_TOKEN });
  const factory: ContractFactory = new ethers.ContractFactory(abi, bytecode);
  return (await atlas.deployModule(factory, ...args, BID_TOKEN)) as unknown as Module;
}

/** The bid tokens that a metacall left in the user's environment. */
export async function leftInEnvironment(atlas: AtlasFixture, module: AddressLike) {
  return atlas.balanceOf(await atlas.client.getEnvironment(atlas.accounts.user, module), BID_TOKEN);
}
