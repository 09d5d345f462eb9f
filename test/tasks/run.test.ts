import { expect } from "chai";
import hre from "hardhat";
import { createHost } from "../../src/hardhat/v2/host";
import { runTask } from "../../tasks/run";
import { defineTask, JSON_FLAG } from "../../tasks/task";
import { printedBy } from "../support/printed";

const noisy = defineTask({
  name: "noisy",
  description: "Prints while it works",
  parameters: { json: JSON_FLAG, fail: { kind: "flag", description: "Throw" } },
  async run({ fail }) {
    console.log("chatter");
    if (fail) throw new Error("failed");
    return { wei: 10n ** 20n };
  },
  describe: ({ wei }) => [`${wei} wei`],
});

describe("running a task", () => {
  const run = (args: Record<string, boolean>) => runTask(noisy, args, createHost(hre));

  it("prints the result for a person", async () => {
    expect(await printedBy(() => run({}))).to.deep.equal({ stdout: `chatter\n${10n ** 20n} wei\n`, stderr: "" });
  });

  it("keeps standard output for the result with --json", async () => {
    const { stdout, stderr } = await printedBy(() => run({ json: true }));
    expect(JSON.parse(stdout)).to.deep.equal({ wei: "100000000000000000000" });
    expect(stderr).to.equal("chatter\n");
  });

  for (const json of [false, true]) {
    it(`prints a result that is a failure, and sets exit code 1, ${json ? "with" : "without"} --json`, async () => {
      const before = process.exitCode;
      try {
        for (const failed of [false, true]) {
          process.exitCode = 0;
          const task = { ...noisy, failed: () => failed };
          const { stdout } = await printedBy(() => runTask(task, { json }, createHost(hre)));
          expect(stdout).to.include("wei");
          expect(process.exitCode).to.equal(Number(failed));
        }
      } finally {
        process.exitCode = before;
      }
    });
  }

  it("gives standard output back after a failure", async () => {
    const { stdout } = await printedBy(() => run({ json: true, fail: true }).catch(() => console.log("after")));
    expect(stdout).to.equal("after\n");
  });
});
