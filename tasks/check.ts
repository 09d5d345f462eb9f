import path from "node:path";
import type { Compilation, Finding } from "../src/check";
import type { Artifact } from "../src/deploy/artifact";
import { AtlasError } from "../src/base/errors";
import { printable } from "../src/base/text";
import type { Host } from "./host";
import { defineTask, JSON_FLAG } from "./task";

const MAX_PATH_LENGTH = 4096;

/** `atlas:check [Name]`: finds the mistakes in a module or a solver that compile and deploy. */
export const check = defineTask({
  name: "atlas:check",
  description: "Finds mistakes in Atlas modules and solvers",
  parameters: {
    name: { kind: "optional", description: "A contract's name, or path/File.sol:Name. Default: all in the project" },
    json: JSON_FLAG,
  },

  async run({ name }, host) {
    const { checkContract, inOrder } = await import("../src/check");
    const { findArtifact } = await import("../src/deploy/artifact");
    await host.compile();
    const artifacts = name === undefined ? await modulesAndSolvers(host) : [await findArtifact(host.artifacts, name)];

    const findings: Finding[] = [];
    const checked: string[] = [];
    for (const artifact of artifacts) {
      const compilation = await compilationOf(host, artifact);
      if (name === undefined && compilation.projectPath(compilation.sourceName) === undefined) continue;
      findings.push(...checkContract(compilation, artifact.contractName));
      checked.push(artifact.contractName);
    }
    host.report(
      checked.length > 0 ? `Checked ${checked.join(", ")}.` : "The project has no module or solver to check.",
    );
    return { findings: inOrder(findings) };
  },

  describe: ({ findings }) => [
    ...findings.flatMap((finding) => ["", ...describeFinding(finding)]),
    "",
    tally(findings),
  ],
  failed: ({ findings }) => findings.some(isError),
});

/** Shows and returns a contract's warnings. Throws `CHECK_FAILED` with every finding if one is an error. */
export async function checkBeforeDeploying(host: Host, artifact: Artifact): Promise<Finding[]> {
  const { checkContract } = await import("../src/check");
  const findings = checkContract(await compilationOf(host, artifact), artifact.contractName);
  const lines = findings.flatMap(describeFinding);
  if (!findings.some(isError)) {
    lines.forEach((line) => host.report(line));
    return findings;
  }
  throw new AtlasError(
    "CHECK_FAILED",
    [`${artifact.contractName} did not pass atlas:check, so nothing was sent.`, ...lines, tally(findings)].join("\n"),
    "Fix the errors, or waive one with // atlas-check-disable-next-line RULE. --skip-check deploys without the check.",
  );
}

async function modulesAndSolvers({ artifacts }: Host): Promise<Artifact[]> {
  const found: Artifact[] = [];
  for (const name of (await artifacts.names()).toSorted()) {
    const artifact = await artifacts.read(name);
    const isAtlas = artifact.abi.some((item) => item.name === "CALL_CONFIG" || item.name === "atlasSolverCall");
    if (isAtlas && artifact.bytecode !== "0x" && artifact.sourceName.endsWith(".sol")) found.push(artifact);
  }
  return found;
}

/** The compilation, in which the folder that `@atlas/` stands for is not the project's, wherever it lies. */
async function compilationOf(host: Host, { sourceName, contractName }: Artifact): Promise<Compilation> {
  const compilation = await host.compilationOf(`${sourceName}:${contractName}`);
  const bases = path.posix.join(host.config.contracts, "/");
  return {
    ...compilation,
    projectPath(name) {
      const file = compilation.projectPath(name);
      return file?.startsWith(bases) ? undefined : file;
    },
  };
}

function isError({ severity }: Finding): boolean {
  return severity === "error";
}

// Editors and terminals link the `file:line` that this starts with.
function describeFinding({ rule, severity, contract, file, line, message, fix }: Finding): string[] {
  return [
    `${printable(file, MAX_PATH_LENGTH)}:${line}: ${severity} ${rule} in ${contract}`,
    `  ${message}`,
    `  Fix: ${fix}`,
  ];
}

function tally(findings: Finding[]): string {
  const count = (total: number, noun: string): string => `${total} ${noun}${total === 1 ? "" : "s"}`;
  const errors = findings.filter(isError).length;
  return findings.length === 0
    ? "No findings."
    : `${count(errors, "error")}, ${count(findings.length - errors, "warning")}.`;
}
