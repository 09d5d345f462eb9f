import { AtlasError } from "../../base/errors";
import { quoted } from "../../base/text";
import { call } from "../../chain/call";
import type { Rpc } from "../../chain/ports";
import { getCode } from "../../chain/reads";
import type { AtlasAddresses } from "../../protocol/address-book";
import { decodeString, encodeCall } from "../../protocol/encoding";
import { readAddress } from "../read";

/** Finds the contracts that an Atlas of any release points to, or throws `NOT_ATLAS` with what is there instead. */
export async function identifyAtlas(rpc: Rpc, atlas: string, chainId: number): Promise<AtlasAddresses> {
  const [verification, simulator] = await Promise.all([
    readAddress(rpc, atlas, "VERIFICATION()"),
    readAddress(rpc, atlas, "SIMULATOR()"),
  ]);
  if (!verification || !simulator) throw await notAtlas(rpc, atlas, chainId);

  // Older releases may lack this getter, which the release check reports. Naming another Atlas is never right.
  const served = await readAddress(rpc, verification, "ATLAS()");
  if (served === undefined || served === atlas) return { atlas, verification, simulator };
  throw new AtlasError(
    "NOT_ATLAS",
    `The contract at ${atlas} is not Atlas: its verification contract serves ${served}.`,
    `Try ${served}.`,
  );
}

async function notAtlas(rpc: Rpc, address: string, chainId: number): Promise<AtlasError> {
  if ((await getCode(rpc, address)) === "0x") {
    return new AtlasError(
      "NOT_ATLAS",
      `There is no contract at ${address} on chain ${chainId}.`,
      "Check the address and the network. A development chain loses its contracts when it restarts.",
    );
  }
  const [upper, lower, name] = await Promise.all([
    readAddress(rpc, address, "ATLAS()"),
    readAddress(rpc, address, "atlas()"),
    readName(rpc, address),
  ]);
  const owner = upper ?? lower;
  const lead = `The contract at ${address} is not Atlas`;
  if (owner) {
    return new AtlasError("NOT_ATLAS", `${lead}, but a module or helper of the Atlas at ${owner}.`, `Try ${owner}.`);
  }
  const called = name ? `it calls itself ${quoted(name, 64)} and` : "it";
  return new AtlasError(
    "NOT_ATLAS",
    `${lead}: ${called} lacks VERIFICATION() or SIMULATOR().`,
    "Check the address and the network.",
  );
}

async function readName(rpc: Rpc, to: string): Promise<string | undefined> {
  const { reverted, data } = await call(rpc, { to, data: encodeCall("name()") });
  return reverted ? undefined : decodeString(data);
}
