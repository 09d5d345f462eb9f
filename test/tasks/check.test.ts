import { readdirSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import hre from "hardhat";
import { check, checkBeforeDeploying } from "../../tasks/check";
import { refusal } from "../support/refusal";
import { runWith, testHost } from "../support/tasks";

/** A host whose project has only the contracts that match. */
function hostWith(pattern: RegExp) {
  const host = testHost();
  const names = async () => (await host.artifacts.names()).filter((name) => pattern.test(name));
  return { ...host, artifacts: { ...host.artifacts, names } };
}

describe("atlas:check", () => {
  it("finds nothing in any preset, and leaves out abstract contracts and the bases", async () => {
    const host = hostWith(/^templates\/|^contracts\/|IdleModule/);
    const result = await runWith(check, host, {});
    const files = readdirSync(path.join(hre.config.paths.root, "templates"), { recursive: true, encoding: "utf8" });
    const presets = files.filter((file) => /(?<!\.t)\.sol$/.test(file)).map((file) => path.basename(file, ".sol"));
    expect(result).to.deep.equal({ findings: [] });
    expect(host.reported[0].match(/\w+/g)).to.have.members(["Checked", ...presets]);
    expect(check.failed?.(result)).to.equal(false);
  });

  it("reports every contract's findings, or one's, and fails on an error", async () => {
    const host = hostWith(/DeployedModules/);
    const all = await runWith(check, host, {});
    const errors = all.findings.filter(({ severity }) => severity === "error");
    expect(errors.map(({ contract }) => contract)).to.deep.equal(["IllegalFlagsModule", "BothNoncesModule"]);
    expect(check.failed?.(all)).to.equal(true);

    const one = await runWith(check, host, { name: "BothNoncesModule" });
    expect(one.findings).to.deep.equal(all.findings.filter(({ contract }) => contract === "BothNoncesModule"));
    expect(check.describe(one, host).join("\n"))
      .to.include(`test/contracts/deploy/DeployedModules.sol:${errors[1].line}: error illegal-flags`)
      .and.include("1 error, 2 warnings.");
  });

  it("shows a warning, and stops neither the task nor a deployment for it", async () => {
    const host = testHost();
    const result = await runWith(check, host, { name: "SoundModule" });
    expect(result.findings.map(({ rule }) => rule)).to.have.members(["bundler-pays-value", "no-deadline"]);
    expect(check.failed?.(result)).to.equal(false);
    const warnings = await checkBeforeDeploying(host, await host.artifacts.read("SoundModule"));
    expect(warnings).to.deep.equal(result.findings);
    expect(host.reported.join("\n")).to.include("warning no-deadline");
  });

  it("says so when there is nothing to check", async () => {
    const host = hostWith(/TestToken/);
    expect(await runWith(check, host, {})).to.deep.equal({ findings: [] });
    expect(host.reported.join()).to.include("no module or solver");
  });

  it("refuses a name that it cannot check", async () => {
    await refusal("UNKNOWN_CONTRACT", () => runWith(check, testHost(), { name: "Nothing" }));
    for (const name of ["TestToken", "IdleModule", "ISolverContract"]) {
      await refusal("NOT_CHECKABLE", () => runWith(check, testHost(), { name }));
    }
  });
});
