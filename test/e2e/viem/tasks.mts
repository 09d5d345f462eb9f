// Runs the tasks that need a chain in one process, as a script would. viem.test.ts checks what they print.
import hre from "hardhat";
import { atlasFixture, populateCall } from "hardhat-atlas/viem/testing";

const run = (name: string, args: Record<string, unknown> = {}) => hre.tasks.getTask(`atlas:${name}`).run(args);
const { viem } = await hre.network.getOrCreate();

await run("presets");
await run("check", { name: "Refund" });
await run("deploy", { name: "Refund", constructorArgs: ["1024"], yes: true });
await run("deploy", { name: "Quiz", constructorArgs: ["42"], skipCheck: true, yes: true });
await run("governance", { action: "add-signatory", module: "Refund", address: [`0x${"11".repeat(20)}`], yes: true });
await run("bond", { action: "bond", amount: ["3"], yes: true });
await run("status");

const atlas = await atlasFixture(viem);
const [module, solver] = [await atlas.mockModule(), await atlas.deploySolver("Quiz", [42n])];
const solvers = [solver.bid(0n, { data: populateCall(solver.contract, "solve", [1n]) })];
const { hash } = await atlas.metacall({ module, call: { to: atlas.accounts.user }, solvers });
await run("explain", { hash });
