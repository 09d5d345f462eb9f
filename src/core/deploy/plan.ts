// The only file of the SDK that holds the runtime's bytecode. Load it with import(), so that bots and pages do not.
import { encode } from "ox/AbiParameters";
import { fromCreate } from "ox/ContractAddress";
import { AtlasError } from "../../base/errors";
import type { TxRequest } from "../../chain/ports";
import { creationCode as arbitrumCalculatorCode } from "../../generated/bytecode/ArbitrumGasCalculator";
import { creationCode as atlasCode } from "../../generated/bytecode/Atlas";
import { creationCode as baseCalculatorCode } from "../../generated/bytecode/BaseGasCalculator";
import { creationCode as simulatorCode } from "../../generated/bytecode/Simulator";
import { creationCode as sorterCode } from "../../generated/bytecode/Sorter";
import { creationCode as verificationCode } from "../../generated/bytecode/VersionedVerification";
import type { AtlasAddresses } from "../../protocol/address-book";
import { checksummed, encodeCall, word } from "../../protocol/encoding";
import { ZERO_ADDRESS } from "../../protocol/operations";
import { DEFAULT_RELEASE, type Release, RELEASES, type Rollup } from "../../protocol/releases";
import { chosenRelease, ROLLUP_SETTINGS, toRollup } from "../../protocol/runtime-choice";
import { type AddressLike, type BigNumberish, toAddress, toUint } from "../input";

/** The settings of a new runtime. */
export interface DeployOptions {
  /** The release to behave as. `ATLAS_RELEASE` in the environment overrides it. Default: that of `like`, or "1.6.3". */
  release?: Release;
  /** Takes that rollup's release, escrow and surcharge, and prices calldata as it does. Other options override these. */
  like?: Rollup;
  /** With `like`, what a byte of calldata costs on L1, in wei. Default: 1 gwei on Base and 0.1 gwei on Arbitrum. */
  l1Fee?: BigNumberish;
  /** The number of blocks that unbonding takes. Default: 64. */
  escrowDuration?: BigNumberish;
  /** Atlas's share on top of gas, in parts of 10,000. Default: 1,000. */
  atlasSurchargeRate?: BigNumberish;
  /** Who collects that share. Default: the deployer. */
  surchargeRecipient?: AddressLike;
  /** The contract that prices calldata on a rollup. Default: none. */
  l2GasCalculator?: AddressLike;
  /** The version in the EIP-712 domain. Default: the release if one is named, else "1.6". */
  eip712Version?: string;
}

/** One transaction of a deployment. */
export interface DeployStep {
  name: keyof DeployPlan["addresses"] | "setAtlas";
  /** Carries its nonce, because the contracts are told each other's addresses in advance. */
  request: TxRequest & { data: string; nonce: number };
}

/** A whole deployment, before anything is sent. The same inputs give the same plan, so it can be resumed. */
export interface DeployPlan {
  /** Every contract that the plan creates. There is a `calculator` only with `like`. */
  addresses: Required<AtlasAddresses> & { readonly calculator?: string };
  release: Release;
  /** Whether neither the options nor the environment named a release. */
  releaseIsDefault: boolean;
  steps: DeployStep[];
}

const CALCULATORS = { base: baseCalculatorCode, arbitrum: arbitrumCalculatorCode };
const VERIFICATION_PARAMETERS = ["address", "address", "string", "uint8"].map((type) => ({ type }));

/** Checks the options and lays out the transactions that `deployer` must send, from `firstNonce` on. */
export async function planDeployment(
  deployer: string,
  firstNonce: number,
  options: DeployOptions = {},
): Promise<DeployPlan> {
  const named = chosenRelease(options);
  const release = named ?? DEFAULT_RELEASE;
  const like = options.like === undefined ? undefined : toRollup(options.like, "like");
  const defaults = like ? ROLLUP_SETTINGS[like] : { escrowDuration: 64, atlasSurchargeRate: 1_000 };
  const duration = toUint(options.escrowDuration ?? defaults.escrowDuration, "escrowDuration", 32);
  const rate = toUint(options.atlasSurchargeRate ?? defaults.atlasSurchargeRate, "atlasSurchargeRate", 24);
  const recipient = await toAddress(options.surchargeRecipient ?? deployer, "surchargeRecipient");
  const version = options.eip712Version ?? named ?? "1.6";
  if (duration === 0n) {
    throw new AtlasError("INVALID_ARGUMENT", "escrowDuration is 0, which Atlas refuses.", "Pass 1 block or more.");
  }
  if (typeof version !== "string" || new TextEncoder().encode(version).length > 31) {
    throw new AtlasError(
      "INVALID_ARGUMENT",
      "eip712Version is not a string of at most 31 bytes.",
      'Pass one like "1.6.4".',
    );
  }

  const [simulator, verification, atlas, sorter, fifth] = [0, 1, 2, 3, 4].map((offset) =>
    checksummed(fromCreate({ from: deployer as `0x${string}`, nonce: BigInt(firstNonce + offset) })),
  );
  const ownCalculator = calculatorCreation(like, options);
  const calculator = ownCalculator
    ? fifth
    : await toAddress(options.l2GasCalculator ?? ZERO_ADDRESS, "l2GasCalculator");
  const ordinal = RELEASES.indexOf(release);
  const verificationArguments = encode(VERIFICATION_PARAMETERS, [atlas, calculator, version, ordinal]).slice(2);
  const atlasArguments = [duration, rate, verification, simulator, recipient, calculator].map(word).join("");
  const requests: [DeployStep["name"], TxRequest & { data: string }][] = [
    ["simulator", { data: simulatorCode }],
    ["verification", { data: verificationCode + verificationArguments }],
    ["atlas", { data: atlasCode + atlasArguments }],
    ["sorter", { data: sorterCode + word(atlas) }],
  ];
  if (ownCalculator) requests.push(["calculator", { data: ownCalculator }]);
  requests.push(["setAtlas", { to: simulator, data: encodeCall("setAtlas(address)", atlas) }]);
  return {
    addresses: { atlas, verification, simulator, sorter, ...(ownCalculator && { calculator }) },
    release,
    releaseIsDefault: named === undefined,
    steps: requests.map(([name, request], offset) => ({ name, request: { ...request, nonce: firstNonce + offset } })),
  };
}

/** The creation code of the calculator of `like`, unless the options bring their own. */
function calculatorCreation(like: Rollup | undefined, { l1Fee, l2GasCalculator }: DeployOptions): string | undefined {
  if (like && l2GasCalculator === undefined) {
    return CALCULATORS[like] + word(toUint(l1Fee ?? ROLLUP_SETTINGS[like].l1Fee, "l1Fee", 64));
  }
  if (l1Fee === undefined) return undefined;
  throw new AtlasError(
    "INVALID_ARGUMENT",
    "l1Fee would have no effect: it is a setting of the gas calculator that `like` deploys.",
    like ? "Leave out l1Fee or l2GasCalculator." : 'Add like: "base" or like: "arbitrum", or leave out l1Fee.',
  );
}
