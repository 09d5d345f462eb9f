import { AtlasError } from "../../base/errors";
import type { Rpc } from "../../chain/ports";
import type { AtlasAddresses } from "../../protocol/address-book";
import { blankUserOperation } from "../../protocol/blank";
import { userOperationData } from "../../protocol/calldata";
import { encodeCall } from "../../protocol/encoding";
import { ZERO_ADDRESS } from "../../protocol/operations";
import type { Deployment } from "../context";
import { readAddress, readWords } from "../read";
import { readDomain } from "./read-domain";

/**
 * Reads the facts that a client keeps for good, but for the release, which no getter tells.
 * Throws `ATLAS_TOO_OLD` unless the functions that changed since Atlas 1.0 have today's shape.
 */
export async function readDeployment<Addresses extends AtlasAddresses>(
  rpc: Rpc,
  addresses: Addresses,
): Promise<Omit<Deployment<Addresses>, "release">> {
  const { atlas, verification } = addresses;
  const [domain, l2GasCalculator, shortfall, rate, verdict, hash] = await Promise.all([
    readDomain(rpc, verification),
    readAddress(rpc, atlas, "L2_GAS_CALCULATOR()"),
    readWords(rpc, atlas, encodeCall("shortfall()")),
    readWords(rpc, atlas, encodeCall("getAtlasSurchargeRate()")),
    readWords(rpc, verification, encodeCall("verifyCallConfig(uint32)", 0)),
    readWords(rpc, verification, userOperationData("getUserOperationHash", blankUserOperation(ZERO_ADDRESS))),
  ]);
  if (shortfall.length === 1) throw tooOld(atlas, "its shortfall() returns one value, as releases before 1.5 did");

  const answers = {
    "shortfall()": shortfall.at(0),
    "getAtlasSurchargeRate()": rate.at(0),
    "L2_GAS_CALCULATOR()": l2GasCalculator,
    "eip712Domain()": domain,
    "verifyCallConfig()": verdict.at(0),
    "getUserOperationHash() for today's UserOperation": hash.at(0),
  };
  const missing = Object.entries(answers).flatMap(([name, answer]) => (answer === undefined ? [name] : []));
  if (domain && l2GasCalculator && missing.length === 0) return { addresses, domain, l2GasCalculator };
  throw tooOld(atlas, `it lacks ${missing.join(", ")}`);
}

/** The error for an Atlas of a release that the package does not work with. */
export function tooOld(atlas: string, evidence: string): AtlasError {
  return new AtlasError(
    "ATLAS_TOO_OLD",
    `The Atlas at ${atlas} is older than 1.6.2: ${evidence}.`,
    "Use a deployment of 1.6.2 or later. With no address, connectAtlas takes the chain's entry in the address book.",
  );
}
