import { expect } from "chai";
import hre from "hardhat";
import { createHost } from "../../src/hardhat/v2/host";
import { FLAGS } from "../../src/protocol/flags";
import { presets } from "../../tasks/presets";

describe("atlas:presets", () => {
  it("lists the presets, the default first, with their arguments, and explains all 21 flags", async () => {
    const host = createHost(hre);
    const result = await presets.run({ json: false }, host);
    const { modules, solvers, flags } = result;

    expect([modules[0].name, solvers[0].name]).to.deep.equal(["minimal", "direct"]);
    expect(modules[0]).to.deep.include({
      arguments: [],
      flags: ["requirePreOps", "zeroSolvers", "reuseUserOp", "verifyCallChainHash"],
    });
    expect(modules.find(({ name }) => name === "backrun")?.arguments).to.deep.equal(["address router"]);
    expect(flags.map(({ name }) => name)).to.deep.equal(FLAGS);

    const text = presets.describe(result, host).join("\n");
    for (const { summary } of [...modules, ...solvers]) expect(text).to.include(summary);
    for (const { meaning } of flags) expect(text).to.include(meaning);
  });
});
