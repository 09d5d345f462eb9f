import {
  type AddressLike,
  type BigNumberish,
  getCreateAddress,
  toUtf8Bytes,
  type TransactionRequest,
  ZeroAddress,
} from "ethers";
import { Atlas__factory, AtlasVerification__factory, Simulator__factory, Sorter__factory } from "../generated";
import { AtlasError } from "../base/errors";
import type { AtlasAddresses } from "./context";
import { toAddress, toUint } from "./input";

/** The settings of a new runtime. */
export interface DeployOptions {
  /** The number of blocks that unbonding takes. Default: 64. */
  escrowDuration?: BigNumberish;
  /** Atlas's share on top of gas, in parts of 10,000. Default: 1,000. */
  atlasSurchargeRate?: BigNumberish;
  /** Who collects that share. Default: the deployer. */
  surchargeRecipient?: AddressLike;
  /** The contract that prices calldata on a rollup. Default: none. */
  l2GasCalculator?: AddressLike;
  /** The version in the EIP-712 domain. Default: "1.6". */
  eip712Version?: string;
}

/** One transaction of a deployment. */
export interface DeployStep {
  name: keyof AtlasAddresses | "setAtlas";
  /** Carries its nonce, because the contracts are told each other's addresses in advance. */
  request: TransactionRequest & { nonce: number };
}

/** A whole deployment, before anything is sent. The same inputs give the same plan, so it can be resumed. */
export interface DeployPlan {
  addresses: Required<AtlasAddresses>;
  steps: DeployStep[];
}

/** Checks the options and lays out the transactions that `deployer` must send, from `firstNonce` on. */
export async function planDeployment(
  deployer: string,
  firstNonce: number,
  options: DeployOptions = {},
): Promise<DeployPlan> {
  const duration = toUint(options.escrowDuration ?? 64, "escrowDuration", 32);
  const rate = toUint(options.atlasSurchargeRate ?? 1_000, "atlasSurchargeRate", 24);
  const recipient = await toAddress(options.surchargeRecipient ?? deployer, "surchargeRecipient");
  const calculator = await toAddress(options.l2GasCalculator ?? ZeroAddress, "l2GasCalculator");
  const version = options.eip712Version ?? "1.6";
  if (duration === 0n) {
    throw new AtlasError("INVALID_ARGUMENT", "escrowDuration is 0, which Atlas refuses.", "Pass 1 block or more.");
  }
  if (typeof version !== "string" || toUtf8Bytes(version).length > 31) {
    throw new AtlasError(
      "INVALID_ARGUMENT",
      "eip712Version is not a string of at most 31 bytes.",
      'Pass one like "1.6".',
    );
  }

  const [simulator, verification, atlas, sorter] = [0, 1, 2, 3].map((offset) =>
    getCreateAddress({ from: deployer, nonce: firstNonce + offset }),
  );
  const requests: [DeployStep["name"], TransactionRequest][] = [
    ["simulator", await new Simulator__factory().getDeployTransaction()],
    ["verification", await new AtlasVerification__factory().getDeployTransaction(atlas, calculator, version)],
    [
      "atlas",
      await new Atlas__factory().getDeployTransaction(duration, rate, verification, simulator, recipient, calculator),
    ],
    ["sorter", await new Sorter__factory().getDeployTransaction(atlas)],
    ["setAtlas", { to: simulator, data: Simulator__factory.createInterface().encodeFunctionData("setAtlas", [atlas]) }],
  ];
  return {
    addresses: { atlas, verification, simulator, sorter },
    steps: requests.map(([name, request], offset) => ({ name, request: { ...request, nonce: firstNonce + offset } })),
  };
}
