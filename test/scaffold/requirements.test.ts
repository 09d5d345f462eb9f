import { expect } from "chai";
import { compilerTarget } from "../../src/hardhat/target";
import { withoutSettledWarnings } from "../../src/hardhat/warnings";
import type { ProjectLayout } from "../../src/scaffold/layout";
import { findPreset, type Kind } from "../../src/scaffold/presets";
import { scaffold } from "../../src/scaffold/scaffold";
import { refusal } from "../support/refusal";
import { emptyFolder } from "../support/scratch";

describe("what the objective preset needs of a project", () => {
  const root = emptyFolder();
  const layout = { root, sources: root, tests: root, esm: false, hardhat: 2, toolbox: true } as const;
  const notes = (changed: Partial<ProjectLayout>, preset = "objective", kind: Kind = "module") =>
    scaffold({ ...layout, ...changed }, findPreset(kind, preset), { name: "Mine", dryRun: true }).notes.join();
  const setting = (version: string) => `solidity: { version: "${version}", settings: { evmVersion: "cancun" } }`;

  it("is reported when the target is older than Cancun, or the compiler does not know it", () => {
    expect(notes({ target: { solc: "0.8.27", evm: "paris" } }))
      .to.include("for paris")
      .and.include(setting("0.8.27"));
    expect(notes({ target: { solc: "0.8.24" }, hardhat: 3 }))
      .to.include("each build profile")
      .and.include(setting("0.8.24"));
    expect(notes({ target: { solc: "0.8.9", evm: "cancun" } })).to.include(setting("0.8.28"));
  });

  it("is not reported where it holds, or for a preset that does without Cancun", () => {
    for (const evm of [undefined, "cancun", "osaka"]) expect(notes({ target: { solc: "0.8.28", evm } })).to.equal("");
    const paris = { target: { solc: "0.8.28", evm: "paris" } };
    expect(notes(paris, "minimal") + notes(paris, "objective", "solver")).to.equal("");
  });

  it("is judged by the newest compiler", () => {
    const compilers = [
      { version: "0.8.9" },
      { version: "0.8.28", settings: { evmVersion: "paris" } },
      { version: "0.7.6" },
    ];
    expect(compilerTarget(compilers)).to.deep.equal({ solc: "0.8.28", evm: "paris" });
  });

  it("includes room for its raised solver gas limit", async () => {
    const request = { name: "Mine", dryRun: true, dappGasLimit: "14,000,000" };
    expect(scaffold(layout, findPreset("module", "minimal"), request).files).to.have.length(2);
    await refusal("GAS_CAP_EXCEEDED", () => scaffold(layout, findPreset("module", "objective"), request));
  });

  it("does not include living with a warning, while the user's own are kept", () => {
    const at = (errorCode: string, file: string) => ({ errorCode, sourceLocation: { file } });
    const kept = [
      at("2394", "contracts/Mine.sol"),
      at("2072", "hardhat-atlas/contracts/standalone/objective/RunStore.sol"),
    ];
    expect(
      withoutSettledWarnings([at("2394", "hardhat-atlas/contracts/standalone/objective/RunStore.sol"), ...kept]),
    ).to.deep.equal(kept);
  });
});
