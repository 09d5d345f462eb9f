import type { NetworkChain } from "../src/deploy";
import type { Explanation, ProjectContract } from "../src/explain";
import { chosenChain } from "./chain-parameters";
import type { Host } from "./host";
import { checkPageName, HTML_OPTION, writePage } from "./html-file";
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
    html: HTML_OPTION,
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
    checkPageName(args.html, "metacall.html");
    const names = lib.readNameFlags(args);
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
