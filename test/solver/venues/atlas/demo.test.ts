import { expect } from "chai";
import { runDemo } from "../../../../scripts/demo/run";
import { emptyFolder } from "../../../support/scratch";

describe("the demo", () => {
  it("has the better of two bots win one of each pair of twins, and ends with the report", async () => {
    const lines: string[] = [];
    const { bots, stillUnder } = await runDemo(emptyFolder(), (line) => lines.push(line));
    const [printed, [thrifty, keen]] = [lines.join("\n"), bots];

    expect([thrifty.wins, keen.wins, stillUnder], printed).to.deep.equal([0, 2, 0]);
    expect(printed.match(/bid 0\.0*[1-9]\d* ETH|bid [1-9]/g), printed).to.have.length(8);
    // The loser pays for its calldata.
    expect([thrifty.earned < 0n, keen.earned > 0n]).to.deep.equal([true, true]);
    for (const { earned, reported } of bots) expect(reported).to.equal(earned);
    expect(printed.split("atlas:report")[1]).to.match(/BID_PERCENT/);
  });
});
