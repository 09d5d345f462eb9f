import { AbiCoder, dataLength, type JsonRpcApiProvider, type Provider, toQuantity, ZeroAddress } from "ethers";
import { IAtlas__factory, IAtlasVerification__factory, ReleaseProbe__factory } from "../generated";
import { AtlasError } from "../base/errors";
import { DEFAULT_RELEASE, type Release, RELEASES } from "../protocol/releases";
import { blankUserOperation } from "./blank";
import { tryCall, tryRead } from "./chain";
import type { AtlasAddresses } from "./context";

// Releases are told apart by behaviour, because the EIP-712 version is whatever the deployer typed.

/** The `ValidCallsResult` with which 1.6.4 refuses an auctioneer that is no signatory. */
const DAPP_NOT_ENABLED = 28n;
/** The probe's answer when a rejected metacall's value stayed with Atlas. */
const VALUE_KEPT = 2n;
const PROBE_GAS = 5_000_000n;
/** An address whose key nobody has, so the probe that it creates has never spent a nonce. */
const PROBE_SENDER = "0x00000000000000000000000000000000a71a5000";

/** Throws `ATLAS_TOO_OLD` unless the functions that changed since Atlas 1.0 have today's shape. */
export async function assertCurrentInterface(provider: Provider, addresses: AtlasAddresses): Promise<void> {
  const atlas = IAtlas__factory.connect(addresses.atlas, provider);
  const verification = IAtlasVerification__factory.connect(addresses.verification, provider);
  const shortfall = await tryCall(provider, await atlas.shortfall.populateTransaction());
  if (!shortfall.reverted && dataLength(shortfall.data) === 32) {
    throw tooOld(addresses.atlas, "its shortfall() returns one value, as releases before 1.5 did");
  }

  const reads: Record<string, Promise<unknown>> = {
    "shortfall()": atlas.shortfall(),
    "getAtlasSurchargeRate()": atlas.getAtlasSurchargeRate(),
    "L2_GAS_CALCULATOR()": atlas.L2_GAS_CALCULATOR(),
    "eip712Domain()": verification.eip712Domain(),
    "verifyCallConfig()": verification.verifyCallConfig(0),
    "getUserOperationHash() for today's UserOperation": verification.getUserOperationHash(
      blankUserOperation(ZeroAddress),
    ),
  };
  const answers = await Promise.all(Object.values(reads).map(tryRead));
  const missing = Object.keys(reads).filter((_, index) => answers[index] === undefined);
  if (missing.length > 0) throw tooOld(addresses.atlas, `it lacks ${missing.join(", ")}`);
}

/**
 * The release that an Atlas behaves as. Where the probe's answer is unclear, the address book decides, then the domain.
 * Throws `ATLAS_TOO_OLD` if the 21st flag makes no difference to validation.
 */
export async function findRelease(
  provider: Provider,
  atlas: string,
  domainVersion: string,
  listed?: Release,
): Promise<Release> {
  if (listed === domainVersion) return listed;
  const [withoutFlag, withFlag, selfAuctioned, valueOutcome] = await runProbe(provider, atlas);
  if (selfAuctioned === DAPP_NOT_ENABLED) return "1.6.4";
  if (!listed && withoutFlag !== 0n && withoutFlag === withFlag) {
    throw tooOld(atlas, "it knows 20 flags and ignores checkMetacallGasLimit, as release 1.6.0 did");
  }
  if (selfAuctioned !== 0n && valueOutcome !== 0n) return valueOutcome === VALUE_KEPT ? "1.6.2" : "1.6.3";

  const possible = RELEASES.filter((release) => selfAuctioned === 0n || release !== "1.6.4");
  return possible.find((release) => release === (listed ?? domainVersion)) ?? DEFAULT_RELEASE;
}

/** The four answers of `ReleaseProbe`, in which 0 is an unclear one. */
async function runProbe(provider: Provider, atlas: string): Promise<bigint[]> {
  const { data: code } = await new ReleaseProbe__factory().getDeployTransaction(atlas);
  const data = (await callWithOverride(provider, code)) ?? (await callFromFundedAccount(provider, code, atlas));
  if (dataLength(data) !== 128) return [0n, 0n, 0n, 0n];
  return [...(AbiCoder.defaultAbiCoder().decode(["uint256[4]"], data)[0] as bigint[])];
}

/** Runs the probe with 1 wei that the call itself gives to its sender. Undefined if that fails for any reason. */
async function callWithOverride(provider: Provider, data: string): Promise<string | undefined> {
  const call = { from: PROBE_SENDER, data, value: "0x1", gas: toQuantity(PROBE_GAS) };
  const override = { [PROBE_SENDER]: { balance: toQuantity(2n ** 96n) } };
  // Nodes refuse state overrides in many wordings. Trouble with the node itself shows in the call that follows.
  return (await (provider as Partial<JsonRpcApiProvider>)
    .send?.("eth_call", [call, "latest", override])
    .catch(() => undefined)) as string | undefined;
}

/** Runs the probe with 1 wei of an account that has it, or else with none. */
async function callFromFundedAccount(provider: Provider, data: string, atlas: string): Promise<string> {
  const candidates = [atlas, ZeroAddress, (await provider.getBlock("latest"))?.miner ?? ZeroAddress];
  const balances = await Promise.all(candidates.map((account) => provider.getBalance(account)));
  const from = candidates.find((_, index) => balances[index] > 0n);
  const outcome = await tryCall(provider, { data, gasLimit: PROBE_GAS, ...(from && { from, value: 1n }) });
  return outcome.reverted ? "0x" : outcome.data;
}

function tooOld(atlas: string, evidence: string): AtlasError {
  return new AtlasError(
    "ATLAS_TOO_OLD",
    `The Atlas at ${atlas} is older than 1.6.2: ${evidence}.`,
    "Use a deployment of 1.6.2 or later. With no address, connectAtlas takes the chain's entry in the address book.",
  );
}
