// `npm start`: what a new user does, in .scratch/, with the package as npm would publish it, on a chain that acts as Base.
import { rmSync } from "node:fs";
import path from "node:path";
import { auctionOnFork, type Hardhat } from "./main-job/auction";
import { configure } from "./main-job/configure";
import { BASE, startLocalBase } from "./main-job/local-base";
import { createProject, installPackage } from "./project";

async function main(): Promise<void> {
  const folder = path.join(__dirname, "..", ".scratch", "start");
  console.log("Installing the packed plugin in a new Hardhat project, .scratch/start");
  rmSync(folder, { recursive: true, force: true });
  const [base] = await Promise.all([startLocalBase(), installPackage(folder)]);
  console.log(`A local chain with Base's id, release and L1 fee has Atlas at ${base.atlas.atlas}.`);

  const project = createProject(folder);
  const hardhat: Hardhat = async (...args) => {
    console.log(`\n$ npx hardhat ${args.join(" ")}`);
    const { code, stdout, stderr } = await project.run("hardhat", ...args);
    if (code !== 0) throw new Error(stdout + stderr);
    process.stderr.write(stderr);
    if (!args.includes("--json")) process.stdout.write(stdout);
    return stdout;
  };
  try {
    await configure(project, base, { fork: { chainId: BASE } });
    await hardhat("atlas:new-module", "Rebate", "--preset", "backrun");
    await hardhat("atlas:new-solver", "Searcher", "--preset", "arbitrage", "--bot");
    await hardhat("atlas:deploy", "Rebate", base.exchange.router, "--fork", base.url);
    await hardhat("test", path.join("test", "Rebate.test.ts"));
    console.log("\nStarting atlas:node on a fork, where the scaffolded bot bids on a swap.");
    await auctionOnFork(project, base, { module: "Rebate", solver: "Searcher" }, hardhat);
  } finally {
    // The project stays until the next run, without the chain that ends here.
    createProject(folder);
    await base.stop();
  }
}

main().catch((error: unknown) => {
  console.error(error);
  process.exit(1);
});
