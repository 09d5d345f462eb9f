import type { Host } from "../../tasks/host";
import type * as project from "../explain";

/** The provider method with which `explain()`, which cannot import Hardhat, learns the project's ABIs and names. */
export const CONTRACTS_METHOD: typeof project.CONTRACTS_METHOD = "atlas_projectContracts";

/** The project's compiled contracts. */
export async function answerContracts({ artifacts }: Pick<Host, "artifacts">): Promise<project.ProjectContract[]> {
  return (await import("../explain")).listContracts(artifacts);
}
