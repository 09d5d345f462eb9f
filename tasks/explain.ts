import { writeFileSync } from "node:fs";
import path from "node:path";
import type { NetworkChain } from "../src/deploy";
import type { ExplainOptions, Explanation, ProjectContract } from "../src/explain";
import { AtlasError } from "../src/base/errors";
import { echo } from "../src/base/text";
import { chosenChain } from "./chain-parameters";
import type { Host } from "./host";
import { ignitionFolderOf } from "./operating";
import { defineTask, JSON_FLAG } from "./task";

// `describe` cannot wait for an import, so `run` leaves the lines here.
const described = new WeakMap<Explanation, string[]>();

/** `atlas:explain TXHASH`: what happened in a metacall, and why. */
export const explain = defineTask({
  name: "atlas:explain",
  description: "Tells what happened in a metacall, and why it or its solvers failed",
  parameters: {
    hash: { kind: "positional", description: "The transaction's hash" },
    html: { kind: "option", description: "Also write it to this file, as one self-contained page" },
    atlas: { kind: "option", description: "Look only at this Atlas. Default: any that the transaction calls" },
    labels: { kind: "option", description: "Names for addresses: ADDRESS=NAME,... or a JSON file of them" },
    abi: {
      kind: "option",
      description: "JSON files with ABIs of contracts that the project lacks, separated by commas",
    },
    json: JSON_FLAG,
  },

  async run(args, host) {
    const lib = await import("../src/explain");
    const hash = lib.toHash(args.hash);
    // The name guards against a slip that would overwrite a source file.
    if (args.html !== undefined && !/\.html?$/i.test(args.html)) {
      throw new AtlasError(
        "INVALID_ARGUMENT",
        "--html needs a file name that ends in .html.",
        "Try --html metacall.html.",
      );
    }
    const names = lib.readUserNames(await readNameOptions(args));
    const chain = await chosenChain(host);
    const { rpc } = chain;
    const { findDeployment } = await import("../src/core/connect/connect");
    const atlas = args.atlas === undefined ? undefined : { ...(await findDeployment(rpc, args.atlas.trim())), rpc };
    const compiled = await host.compile().then(
      () => true,
      () => false,
    );
    const contracts = await lib.listContracts(host.artifacts, await recordedContracts(host, chain));
    contracts.push(...(await contractsOfIgnition(host, chain)));
    const explanation = await lib.explainTransaction(rpc, hash, { atlas, contracts, names });
    if (!compiled) explanation.notes.push("The project does not compile, so names come from its last build.");

    const lines = [lib.renderTree(explanation, lib.wantsColour())];
    if (args.html !== undefined) lines.push(`Wrote ${writePage(args.html, lib.renderPage(explanation))}`);
    described.set(explanation, lines);
    return explanation;
  },

  describe: (explanation) => described.get(explanation) ?? [],
});

/** `--labels` and `--abi`, with their files read. */
async function readNameOptions({ labels, abi }: { labels?: string; abi?: string }): Promise<ExplainOptions> {
  const { toAbi } = await import("../src/explain");
  const { readText } = await import("../src/base/files");
  const { tryParseJson } = await import("../src/base/json");
  const readJson = (file: string, flag: string): unknown => {
    const where = `The file ${echo(file, 300)} of ${flag}`;
    let text: string;
    try {
      text = readText(path.resolve(file));
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      const summary = `${where} cannot be read: ${code ?? message}.`;
      throw new AtlasError("INVALID_ARGUMENT", summary, "Give the path of a JSON file.");
    }
    const json = tryParseJson(text);
    if (json === undefined) throw new AtlasError("INVALID_ARGUMENT", `${where} is not JSON.`, "Correct its syntax.");
    return json;
  };

  const files = (abi?.split(",") ?? []).map((file) => file.trim()).filter(Boolean);
  const abis = files.map((file) => toAbi(readJson(file, "--abi"), `The file ${echo(file, 300)}`));
  if (labels === undefined) return { abis };
  if (!/^\s*0x\w*\s*=/i.test(labels)) return { abis, labels: readJson(labels, "--labels") as Record<string, string> };
  const pairs = labels.split(/,(?=\s*0x)/i).map((pair): [string, string] => {
    const [address, ...name] = pair.split("=");
    return [address, name.join("=")];
  });
  return { abis, labels: Object.fromEntries(pairs) };
}

/** What `atlas:deploy` put on this chain. A record that cannot be read only leaves those contracts unnamed. */
async function recordedContracts(host: Host, chain: NetworkChain): Promise<{ contract: string; address: string }[]> {
  const { loadRecord } = await import("../src/deploy");
  const record = await loadRecord(host.layout.root, chain).catch(() => undefined);
  return Object.values(record?.contracts ?? {}).flatMap((entry) => [entry, ...entry.replaced]);
}

/** What Ignition put on this chain, with the ABI that it had then. An interface would make a poor name, and is left out. */
async function contractsOfIgnition(host: Host, chain: NetworkChain): Promise<ProjectContract[]> {
  const { ignitionContracts } = await import("../src/deploy");
  return (await ignitionContracts(ignitionFolderOf(host), chain)).flatMap(({ address, artifact }) =>
    artifact && artifact.deployedBytecode !== "0x"
      ? { contractName: artifact.contractName, abi: artifact.abi as ProjectContract["abi"], addresses: [address] }
      : [],
  );
}

function writePage(name: string, page: string): string {
  const file = path.resolve(name);
  try {
    writeFileSync(file, page);
    return file;
  } catch (error) {
    const summary = `Could not write ${echo(file, 300)}: ${(error as NodeJS.ErrnoException).code}.`;
    throw new AtlasError(
      "WRITE_FAILED",
      summary,
      "Give --html a file in a folder that exists and that you may write to.",
    );
  }
}
