// Reads what Hardhat Ignition has deployed, from the folder that it keeps for each deployment.
import { closeSync, existsSync, openSync, readdirSync, readSync } from "node:fs";
import path from "node:path";
import { z } from "zod";
import { address as addressRule } from "../base/address";
import { readText } from "../base/files";
import { parseJson } from "../base/json";
import { messageOf, printable } from "../base/text";
import { getCode } from "../chain/reads";
import type { Artifact } from "./artifact";
import type { NetworkChain } from "./network/chain";

/** `Module#Contract`. It names a file too, so it may hold nothing else. */
const FUTURE_ID = /^\w+#[\w$]+$/;
const JOURNAL_HEAD_BYTES = 1024;

const addressesSchema = z.record(z.string(), z.unknown());
const artifactSchema = z.object({
  contractName: z.string(),
  abi: z.array(z.looseObject({})),
  deployedBytecode: z.string().optional(),
});

/** A contract that Ignition deployed or was told of, and that has code on the chain. */
export interface IgnitionContract {
  /** Ignition's id for it, as in `RebateModule#Rebate`. */
  id: string;
  address: string;
  /** As Ignition saved it at the time. Missing if that file is gone or damaged. */
  artifact?: Pick<Artifact, "contractName" | "abi"> & { deployedBytecode?: string };
}

/**
 * The contracts of every Ignition deployment on a chain, whatever its `--deployment-id`.
 * @param folder Ignition's folder, `paths.ignition` in the Hardhat config.
 * @param warn Told of a deployment that cannot be read, which is then left out.
 */
export async function ignitionContracts(
  folder: string,
  chain: NetworkChain,
  warn: (warning: string) => void = () => {},
): Promise<IgnitionContract[]> {
  const deployments = path.join(folder, "deployments");
  if (!existsSync(deployments)) return [];
  // Ignition files a fork that reports an id of its own under that id.
  const chainIds = [chain.id, Number((await chain.provider.getNetwork()).chainId)];
  const listed = readdirSync(deployments)
    .toSorted()
    .flatMap((name) => {
      try {
        return readDeployment(path.join(deployments, name), chainIds);
      } catch (error) {
        warn(`Ignition's deployment ${printable(name)} was left out: ${printable(messageOf(error))}.`);
        return [];
      }
    });
  const found: IgnitionContract[] = [];
  for (const contract of listed) if (await isOnChain(chain, contract)) found.push(contract);
  return found;
}

function readDeployment(folder: string, chainIds: number[]): IgnitionContract[] {
  const file = path.join(folder, "deployed_addresses.json");
  if (!existsSync(file) || !chainIds.includes(chainIdOf(folder))) return [];
  const addresses = addressesSchema.safeParse(parseJson(readText(file))).data;
  if (!addresses) throw new Error("its deployed_addresses.json is no object");
  return Object.entries(addresses).flatMap(([id, value]) => {
    const address = addressRule.read(value);
    return address && FUTURE_ID.test(id) ? { id, address, artifact: readArtifact(folder, id) } : [];
  });
}

// The journal starts with the chain's id, and can be very long. Without it there is only the folder's default name.
function chainIdOf(folder: string): number {
  const journal = path.join(folder, "journal.jsonl");
  const head = Buffer.alloc(JOURNAL_HEAD_BYTES);
  if (existsSync(journal)) {
    const descriptor = openSync(journal, "r");
    try {
      readSync(descriptor, head);
    } finally {
      closeSync(descriptor);
    }
  }
  const stated = /"chainId": ?(\d+)/.exec(head.toString("latin1").replaceAll("\0", ""));
  return Number((stated ?? /^chain-(\d+)$/.exec(path.basename(folder)))?.[1]);
}

function readArtifact(folder: string, id: string): IgnitionContract["artifact"] {
  try {
    return artifactSchema.safeParse(parseJson(readText(path.join(folder, "artifacts", `${id}.json`)))).data;
  } catch {
    return undefined;
  }
}

// After a restart, a development chain can have another contract at the same address.
async function isOnChain({ rpc, kind }: NetworkChain, { address, artifact }: IgnitionContract): Promise<boolean> {
  const code = await getCode(rpc, address);
  const expected = artifact?.deployedBytecode ?? "0x";
  return code !== "0x" && (kind !== "development" || expected === "0x" || expected.length === code.length);
}
