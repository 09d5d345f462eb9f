import { expect } from "chai";
import { applyDiff, shows, stepsOf } from "../support/samples/steps";

// test/e2e/samples.test.ts runs the samples. These show that a sample which has gone stale fails it.
describe("a code sample", () => {
  const block = "```sh\nnpx hardhat test\n```\n";

  it("needs a mark, and a reason if it is not run", () => {
    expect(stepsOf(`<!-- not run: it spends money -->\n\n${block}`)[0].subject).to.equal("it spends money");
    for (const before of ["", "<!-- not run -->\n\n", "<!-- runs -->\n\n", "<!-- run -->\n\nText.\n\n"]) {
      expect(() => stepsOf(before + block), before).to.throw("npx hardhat test");
    }
    expect(() => stepsOf(`- In a list:\n\n${block.replace(/^/gm, "  ")}`)).to.throw("npx hardhat test");
  });

  it("edits exactly one place", () => {
    expect(applyDiff("a\nb\nc\n", " a\n-b\n+x\n@@\n c\n+d")).to.equal("a\nx\nc\nd\n");
    expect(() => applyDiff("a\n", "-b\n+c")).to.throw("0 places");
    expect(() => applyDiff("b\nb\n", "-b\n+c")).to.throw("2 places");
  });

  it("shows output that differs only in addresses, measurements and what it leaves out", () => {
    const printed =
      "Won by 0x36F1…D142 at 0.01 ETH (52ms)\nstep  11,285 / 1,000,000 gas\npaid 0.0005937 ETH\n5 passing";
    expect(shows(printed, "Won by 0x5126…7389 at 0.01 ETH\nstep 9,000 / 1,000,000 gas\npaid 0.00061 ETH")).to.equal(
      true,
    );
    expect(shows(printed, "Won by …\n…\n5 passing")).to.equal(true);
    for (const shown of ["Won by … at 0.02 ETH", "step 11,285 / 2,000,000 gas", "Won by …\n5 passing", "6 passing"]) {
      expect(shows(printed, shown), shown).to.equal(false);
    }
  });
});
