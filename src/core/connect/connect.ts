import { AtlasError } from "../../base/errors";
import type { Rpc } from "../../chain/ports";
import { prefetch, withMemory } from "../../chain/prefetch";
import { getChainId } from "../../chain/reads";
import { type AtlasAddresses, knownDeployment } from "../../protocol/address-book";
import { sameAddress } from "../../protocol/operations";
import type { Deployment } from "../context";
import { type AddressLike, toAddress } from "../input";
import { readAddress } from "../read";
import { identifyAtlas } from "./identify";
import { readDeployment } from "./read-deployment";
import { findRelease } from "./release";

/** Which Atlas to connect to: its address, some of its deployment's addresses, or a module that was deployed for it. */
export type AtlasLocation =
  string | (Pick<AtlasAddresses, "atlas"> & Partial<AtlasAddresses>) | { module: AddressLike };

/** Reads a deployed Atlas, after checking that it is one, and of release 1.6.2 or later. Default: the address book's. */
export async function findDeployment(chain: Rpc, location?: AtlasLocation): Promise<Deployment> {
  const rpc = withMemory(chain);
  const [chainId, located] = await Promise.all([
    getChainId(rpc),
    location == null ? undefined : toAddresses(rpc, location),
  ]);
  const known = knownDeployment(chainId);
  const given = located ?? known;
  if (!given) {
    throw new AtlasError(
      "ATLAS_NOT_FOUND",
      `The address book has no Atlas on chain ${chainId}.`,
      "Pass its address, or on a development chain deploy one with deployAtlas.",
    );
  }

  const atlas = await toAddress(given.atlas!, "atlas");
  const listed = known && sameAddress(known.atlas, atlas) ? known : undefined;
  // The book tells what the checks below will ask for, so they take one round trip together.
  if (listed)
    prefetch(
      readAddress(rpc, listed.verification, "ATLAS()"),
      readDeployment(rpc, listed),
      checkSorter(rpc, atlas, listed.sorter),
    );
  const found = await identifyAtlas(rpc, atlas, chainId);
  const deployment = await readDeployment(rpc, found);
  const release = await findRelease(rpc, atlas, deployment.domain.version, listed?.release);

  for (const part of ["verification", "simulator"] as const) {
    const expected = given[part] === undefined ? found[part] : await toAddress(given[part], part);
    if (expected !== found[part]) {
      throw mismatch(`The Atlas at ${atlas} has its ${part} at ${found[part]}, not ${expected}.`, part);
    }
  }
  const sorter = await checkSorter(rpc, atlas, given.sorter ?? listed?.sorter);
  return { ...deployment, release, addresses: sorter ? { ...found, sorter } : found };
}

async function toAddresses(rpc: Rpc, location: AtlasLocation): Promise<Partial<AtlasAddresses>> {
  if (typeof location !== "object") return { atlas: location };
  const given = location as Partial<AtlasAddresses> & { module?: AddressLike };
  if (given.atlas !== undefined || given.module === undefined) return given;
  const module = await toAddress(given.module, "module");
  const atlas = await readAddress(rpc, module, "ATLAS()");
  if (atlas) return { ...given, atlas };
  throw new AtlasError(
    "NOT_A_MODULE",
    `There is no module at ${module}: nothing there answers ATLAS().`,
    "Check the address and the network.",
  );
}

async function checkSorter(rpc: Rpc, atlas: string, given: string | undefined): Promise<string | undefined> {
  if (given === undefined) return undefined;
  const sorter = await toAddress(given, "sorter");
  // Modules and the verification contract have ATLAS() too, but not VERIFICATION().
  const [served, verification] = await Promise.all([
    readAddress(rpc, sorter, "ATLAS()"),
    readAddress(rpc, sorter, "VERIFICATION()"),
  ]);
  if (served === atlas && verification) return sorter;
  throw mismatch(`${sorter} is not a Sorter of the Atlas at ${atlas}.`, "sorter");
}

function mismatch(summary: string, part: string): AtlasError {
  return new AtlasError("ADDRESS_MISMATCH", summary, `Correct the ${part} address, or leave it out.`);
}
