import { expect } from "chai";
import { parseEther } from "ethers";
import { describeReport } from "../../../../scripts/demo/report";
import { runDemo } from "../../../../scripts/demo/run";
import { emptyFolder } from "../../../support/scratch";

describe("the demo", () => {
  it("has the better of two bots liquidate, and accounts for every wei of the bid", async () => {
    const report = await runDemo(emptyFolder(), () => {});
    const [thrifty, keen] = report.bots;

    expect([thrifty.status, keen.status]).to.deep.equal(["lost", "won"]);
    expect(keen.bid).to.be.above(thrifty.bid);
    expect(report).to.include({ debtLeft: 0n, seized: (parseEther("10") * 1650n) / 1800n });
    expect(report.recipients.map(({ earned }) => earned)).to.deep.equal([keen.bid - keen.bid / 4n, keen.bid / 4n]);
    // The loser pays for its calldata.
    expect([thrifty.earned < 0n, keen.earned > 0n]).to.deep.equal([true, true]);
    for (const { earned, reported } of report.bots) expect(reported).to.equal(earned);
    expect(describeReport(report).join("\n")).to.match(/^Keen +won +0\.\d{6} +0\.\d{6}$/m);
  });
});
