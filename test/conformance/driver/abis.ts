import { Interface } from "ethers";
import { artifacts } from "hardhat";
import { SIGNATURES } from "./recorded";

const probes = new Map<string, { abi: Interface; bytecode: string }>();

/** A contract of Probes.sol, from the project's build. */
export function probe(name: string): { abi: Interface; bytecode: string } {
  const known = probes.get(name);
  if (known) return known;
  const { abi, bytecode } = artifacts.readArtifactSync(`test/contracts/conformance/Probes.sol:${name}`);
  const loaded = { abi: new Interface(abi), bytecode };
  probes.set(name, loaded);
  return loaded;
}

/** By role. The runtime is reached through the deployed Atlas's signatures, never through our own artifacts. */
export const ABIS: Record<string, Interface> = {
  atlas: new Interface(SIGNATURES.Atlas),
  verification: new Interface(SIGNATURES.AtlasVerification),
  simulator: new Interface(SIGNATURES.Simulator),
  sorter: new Interface(SIGNATURES.Sorter),
  environment: new Interface(SIGNATURES.ExecutionEnvironment),
  control: new Interface(SIGNATURES.DAppControl),
  contract0: new Interface(SIGNATURES.SolverBase),
  token: probe("ProbeToken").abi,
};

export const ERRORS = new Interface(SIGNATURES.errors);

export const EVENTS = new Interface(
  [ABIS.atlas, ...["ProbeControl", "ProbeDApp", "RawSolver"].map((name) => probe(name).abi)]
    .flatMap((abi) => abi.fragments)
    .filter((fragment) => fragment.type === "event"),
);

/** The fields of `CallConfig`, lowest bit first. */
export const FLAGS = ABIS.control.getFunction("getCallConfig")!.outputs[0].components!.map((field) => field.name);
