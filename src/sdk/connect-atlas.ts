import type { ContractRunner, Provider } from "ethers";
import { ISorter__factory } from "../generated";
import { AtlasError } from "../base/errors";
import { sameAddress } from "../protocol/operations";
import { knownDeployment } from "./address-book";
import { tryRead } from "./chain";
import { type AtlasClient, createClient } from "./client";
import { type AtlasAddresses, providerOf } from "./context";
import { identifyAtlas } from "./identify";
import { toAddress } from "./input";
import { readDeployment } from "./read-deployment";
import { assertCurrentInterface, findRelease } from "./release";

/**
 * Connects to a deployed Atlas, after checking that it is one, and of release 1.6.2 or later.
 * @param addresses Atlas's address is enough, and any others are checked against it. Default: the address book's.
 */
export async function connectAtlas(
  runner: ContractRunner,
  addresses?: string | (Pick<AtlasAddresses, "atlas"> & Partial<AtlasAddresses>),
): Promise<AtlasClient> {
  const provider = providerOf(runner);
  const { chainId } = await provider.getNetwork();
  const known = knownDeployment(chainId);
  const given = typeof addresses === "string" ? { atlas: addresses } : (addresses ?? known);
  if (!given) {
    throw new AtlasError(
      "ATLAS_NOT_FOUND",
      `The address book has no Atlas on chain ${chainId}.`,
      "Pass its address, or on a development chain deploy one with deployAtlas.",
    );
  }

  const atlas = await toAddress(given.atlas, "atlas");
  const found = await identifyAtlas(provider, atlas, chainId);
  await assertCurrentInterface(provider, found);
  const listed = known && sameAddress(known.atlas, atlas) ? known : undefined;
  const deployment = await readDeployment(provider, found);
  const release = await findRelease(provider, atlas, deployment.domain.version, listed?.release);

  for (const part of ["verification", "simulator"] as const) {
    const expected = given[part] === undefined ? found[part] : await toAddress(given[part], part);
    if (expected !== found[part])
      throw mismatch(`The Atlas at ${atlas} has its ${part} at ${found[part]}, not ${expected}.`, part);
  }
  const sorter = await checkSorter(provider, atlas, given.sorter ?? listed?.sorter);
  return createClient(runner, { ...deployment, release, addresses: sorter ? { ...found, sorter } : found });
}

async function checkSorter(provider: Provider, atlas: string, given: string | undefined): Promise<string | undefined> {
  if (given === undefined) return undefined;
  const address = await toAddress(given, "sorter");
  const sorter = ISorter__factory.connect(address, provider);
  // Modules and the verification contract have ATLAS() too, but not VERIFICATION().
  const [served, verification] = await Promise.all([tryRead(sorter.ATLAS()), tryRead(sorter.VERIFICATION())]);
  if (served === atlas && verification) return address;
  throw mismatch(`${address} is not a Sorter of the Atlas at ${atlas}.`, "sorter");
}

function mismatch(summary: string, part: string): AtlasError {
  return new AtlasError("ADDRESS_MISMATCH", summary, `Correct the ${part} address, or leave it out.`);
}
