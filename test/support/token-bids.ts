import type { AddressLike, InterfaceAbi } from "ethers";
import { ethers } from "hardhat";
import { findPreset } from "../../src/scaffold/presets";
import { renderContract } from "../../src/scaffold/render-contract";
import { resolveSettings } from "../../src/scaffold/settings";
import type { AtlasFixture } from "../../src/testing";
import { FeeToken__factory, SilentToken__factory, TestToken__factory } from "../../typechain-types";
import { compileSolidity } from "./solc";

const LEAST_DAPP_GAS = 100_000;

/** The address that `withTokenBids` gives to `--bid-token`. */
export const BID_TOKEN = ethers.getAddress(`0x${"b1d0".repeat(10)}`);

/** Each kind of token, with what arrives when `amount` of it is sent. */
export const BID_TOKENS = [
  { kind: "a 6-decimal token", creation: () => new TestToken__factory().getDeployTransaction("Six", "SIX", 6) },
  { kind: "a token that returns no boolean", creation: () => new SilentToken__factory().getDeployTransaction() },
  { kind: "a token that takes a fee", creation: () => new FeeToken__factory().getDeployTransaction(), percent: 1n },
].map(({ kind, creation, percent = 0n }) => ({
  kind,
  net: (amount: bigint) => amount - (amount * percent) / 100n,
  /** Puts this token's code at `BID_TOKEN`. */
  async place() {
    await ethers.provider.send("hardhat_setCode", [BID_TOKEN, await ethers.provider.call(await creation())]);
  },
}));

/**
 * A module preset as scaffolded with `--bid-token` and the lowest `--dapp-gas-limit` that it accepts, and compiled as a
 * user's project does, with no optimizer. The result is a TypeChain factory's arguments.
 */
export function withTokenBids(name: string): [InterfaceAbi, string] {
  const preset = findPreset("module", name);
  const dappGasLimit = String(preset.minGas?.dapp ?? LEAST_DAPP_GAS);
  const settings = resolveSettings("Scaffolded", preset, { bidToken: BID_TOKEN, dappGasLimit });
  const sources = { "Scaffolded.sol": renderContract(preset, "Scaffolded", settings) };
  const { problems, contracts } = compileSolidity(sources, { bytecode: true });
  if (problems.length > 0) throw new Error(problems.join("\n"));
  const { abi, evm } = contracts["Scaffolded.sol"].Scaffolded;
  return [abi, evm.bytecode.object];
}

/** The bid tokens that a metacall left in the user's environment. */
export async function leftInEnvironment(atlas: AtlasFixture, module: AddressLike) {
  return atlas.balanceOf(await atlas.client.getEnvironment(atlas.accounts.user, module), BID_TOKEN);
}
