import { readPage } from "../support/markdown";
import { succeeded } from "../support/outside-project";
import { type RemoteChain, startRemoteChain } from "../support/remote-chain";
import { Reader } from "../support/samples/reader";
import { stepsOf, stepsOn } from "../support/samples/steps";

const BASE = 8453;
const READINGS = [
  [["README.md"], 3],
  [["README.md"], 2],
  [["docs/tutorial.md", "docs/rehearsing-a-bot.md"], 3],
] as const;

describe("the code samples", () => {
  let base: RemoteChain;

  before(async () => {
    base = await startRemoteChain(BASE);
    Object.assign(process.env, { BASE_RPC_URL: base.url, DEPLOYER_KEY: base.wallet(3).privateKey });
  });
  after(async () => {
    delete process.env.BASE_RPC_URL;
    delete process.env.DEPLOYER_KEY;
    await base?.stop();
  });

  for (const [pages, major] of READINGS) {
    describe(`of ${pages.join(" and ")}, on Hardhat ${major}`, () => {
      let reader: Reader;

      before(async () => {
        reader = await Reader.start(major);
        reader.deployments[BASE] = base.atlas;
      });
      after(() => reader?.stop());

      for (const step of stepsOn(major, pages.map(readPage).flatMap(stepsOf))) {
        it(`${step.action}: ${step.subject || step.text.split("\n")[0].trim()}`, () => reader.follow(step));
      }

      it("type-checks", async () => {
        succeeded(await reader.project.run("tsc", "--noEmit", "--strict"));
      });
    });
  }
});
