import type { ContractRunner, Provider, Signer } from "ethers";
import { AtlasError } from "../../base/errors";
import type { CoreContext } from "../../core/context";
import type { IAtlas, IAtlasVerification, ISimulator, ISorter } from "../../generated";
import type { AtlasAddresses } from "../../protocol/address-book";

/** A deployment, and the ethers objects that reach it. */
export interface AtlasContext<Addresses extends AtlasAddresses = AtlasAddresses> extends CoreContext<Addresses> {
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
