import type { ContractRunner, Provider, Signer } from "ethers";
import type { IAtlas, IAtlasVerification, ISimulator, ISorter } from "../generated";
import { AtlasError } from "../base/errors";
import type { AtlasDomain } from "../protocol/hashes";
import type { Release } from "../protocol/releases";

/** The contracts of one deployment. */
export interface AtlasAddresses {
  readonly atlas: string;
  readonly verification: string;
  readonly simulator: string;
  /** Atlas does not know its Sorter, so this is missing unless it was given, deployed, or found in the address book. */
  readonly sorter?: string;
}

/** The facts about a deployment that never change. */
export interface Deployment<Addresses extends AtlasAddresses = AtlasAddresses> {
  readonly addresses: Addresses;
  readonly domain: AtlasDomain;
  /** The release that this Atlas behaves as, whatever the version in its domain says. */
  readonly release: Release;
  /** @internal True if `deployAtlas` made this Atlas, and no release was named. */
  readonly releaseIsDefault?: boolean;
  /** The contract that prices calldata on a rollup, or the zero address. */
  readonly l2GasCalculator: string;
}

/** What every action works on: a deployment, and a way to reach it. */
export interface AtlasContext<Addresses extends AtlasAddresses = AtlasAddresses> extends Deployment<Addresses> {
  readonly runner: ContractRunner;
  readonly provider: Provider;
  readonly contracts: {
    readonly atlas: IAtlas;
    readonly verification: IAtlasVerification;
    readonly simulator: ISimulator;
    readonly sorter?: ISorter;
  };
}

/** The provider behind a signer, or the provider itself. */
export function providerOf(runner: ContractRunner): Provider {
  if (runner?.provider) return runner.provider;
  throw new AtlasError(
    "INVALID_ARGUMENT",
    "Atlas needs a connection to a chain, and was given none.",
    "Pass an ethers provider, or a signer that is connected to one.",
  );
}

/** Whether a runner can send transactions. */
export function isSigner(runner: ContractRunner): runner is Signer {
  return typeof runner?.sendTransaction === "function" && "getAddress" in runner;
}

/** The runner as a signer, for an action that sends a transaction. */
export function signerOf(runner: ContractRunner): Signer {
  if (isSigner(runner)) return runner;
  throw new AtlasError(
    "SIGNER_REQUIRED",
    "This sends a transaction, and a provider cannot sign one.",
    "Pass a signer, or use client.connect(signer).",
  );
}
