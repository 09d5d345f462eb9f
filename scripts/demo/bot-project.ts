import { mkdirSync, realpathSync, symlinkSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { BaseWallet } from "ethers";
import { findPreset } from "../../src/scaffold/presets";
import { scaffold } from "../../src/scaffold/scaffold";
import type { Solver } from "../../src/testing";

const CHECKOUT = path.join(__dirname, "..", "..");

/** Does `atlas:new-solver NAME --preset PRESET --bot` in an empty folder, and gives the command that runs the bot. */
export function scaffoldBot(root: string, name: string, preset: string): string[] {
  mkdirSync(path.join(root, "node_modules"), { recursive: true });
  writeFileSync(path.join(root, "package.json"), '{ "private": true }\n');
  const packages = { "hardhat-atlas": CHECKOUT, ethers: realpathSync(path.join(CHECKOUT, "node_modules", "ethers")) };
  for (const [link, target] of Object.entries(packages)) {
    symlinkSync(target, path.join(root, "node_modules", link), "junction");
  }
  const [sources, tests] = [path.join(root, "contracts"), path.join(root, "test")];
  const layout = { root, sources, tests, esm: false, hardhat: 2, toolbox: true } as const;
  const { files } = scaffold(layout, findPreset("solver", preset), { name, bot: true });
  return [process.execPath, files[2].path];
}

/** Where a bot bids. */
export interface BotTarget {
  rpcUrl: string;
  gatewayUrl: string;
  module: string;
}

/** The variables that every bot needs. */
export function botEnvironment(
  target: BotTarget,
  ...solvers: Pick<Solver, "address" | "bidder">[]
): Record<string, string> {
  return {
    RPC_URL: target.rpcUrl,
    GATEWAY_URL: target.gatewayUrl,
    MODULES: target.module,
    SOLVERS: solvers.map(({ address }) => address).join(),
    PRIVATE_KEYS: solvers.map(({ bidder }) => (bidder as unknown as BaseWallet).privateKey).join(),
  };
}
