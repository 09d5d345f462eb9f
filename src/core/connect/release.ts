import { toQuantity } from "../../base/bigint";
import { call, type CallResult } from "../../chain/call";
import type { Rpc } from "../../chain/ports";
import { getBalance } from "../../chain/reads";
import { decodeWords, word } from "../../protocol/encoding";
import { ZERO_ADDRESS } from "../../protocol/operations";
import { DEFAULT_RELEASE, type Release, RELEASES } from "../../protocol/releases";
import { tooOld } from "./read-deployment";

// Releases are told apart by behaviour, because the EIP-712 version is whatever the deployer typed.

/** The `ValidCallsResult` with which 1.6.4 refuses an auctioneer that is no signatory. */
const DAPP_NOT_ENABLED = 28n;
/** The probe's answer when a rejected metacall's value stayed with Atlas. */
const VALUE_KEPT = 2n;
const PROBE_GAS = 5_000_000n;
/** An address whose key nobody has, so the probe that it creates has never spent a nonce. */
const PROBE_SENDER = "0x00000000000000000000000000000000a71a5000";

/**
 * The release that an Atlas behaves as. Where the probe's answer is unclear, the address book decides, then the domain.
 * Throws `ATLAS_TOO_OLD` if the 21st flag makes no difference to validation.
 */
export async function findRelease(rpc: Rpc, atlas: string, domainVersion: string, listed?: Release): Promise<Release> {
  if (listed === domainVersion) return listed;
  const [withoutFlag, withFlag, selfAuctioned, valueOutcome] = await runProbe(rpc, atlas);
  if (selfAuctioned === DAPP_NOT_ENABLED) return "1.6.4";
  if (!listed && withoutFlag !== 0n && withoutFlag === withFlag) {
    throw tooOld(atlas, "it knows 20 flags and ignores checkMetacallGasLimit, as release 1.6.0 did");
  }
  if (selfAuctioned !== 0n && valueOutcome !== 0n) return valueOutcome === VALUE_KEPT ? "1.6.2" : "1.6.3";

  const possible = RELEASES.filter((release) => selfAuctioned === 0n || release !== "1.6.4");
  return possible.find((release) => release === (listed ?? domainVersion)) ?? DEFAULT_RELEASE;
}

/** The four answers of `ReleaseProbe`, in which 0 is an unclear one. */
async function runProbe(rpc: Rpc, atlas: string): Promise<bigint[]> {
  const { creationCode } = await import("../../generated/bytecode/ReleaseProbe");
  const code = creationCode + word(atlas);
  const { reverted, data } = (await callWithOverride(rpc, code)) ?? (await callFromFundedAccount(rpc, code, atlas));
  const answers = reverted ? [] : decodeWords(data);
  return answers.length === 4 ? answers : [0n, 0n, 0n, 0n];
}

/** Runs the probe with 1 wei that the call itself gives to its sender. Undefined if that does not work. */
async function callWithOverride(rpc: Rpc, data: string): Promise<CallResult | undefined> {
  const overrides = { [PROBE_SENDER]: { balance: toQuantity(2n ** 96n) } };
  const request = { from: PROBE_SENDER, data, value: 1n, gasLimit: PROBE_GAS };
  // Nodes refuse state overrides in many wordings. A failure of the node itself shows in the call that follows.
  const result = await call(rpc, request, { overrides }).catch(() => undefined);
  return result?.reverted ? undefined : result;
}

/** Runs the probe with 1 wei of an account that has it, or else with none. */
async function callFromFundedAccount(rpc: Rpc, data: string, atlas: string): Promise<CallResult> {
  const block = await rpc.request<{ miner?: string } | null>("eth_getBlockByNumber", ["latest", false]);
  const candidates = [atlas, ZERO_ADDRESS, block?.miner ?? ZERO_ADDRESS];
  const balances = await Promise.all(candidates.map((account) => getBalance(rpc, account)));
  const from = candidates.find((_, index) => balances[index] > 0n);
  return call(rpc, { data, gasLimit: PROBE_GAS, ...(from && { from, value: 1n }) });
}
