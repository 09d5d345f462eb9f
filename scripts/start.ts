// `npm start`: what a new user does, in .scratch/, with the package as npm would publish it.
import { rmSync } from "node:fs";
import path from "node:path";
import { createProject, installPackage } from "./project";

const STEPS = [["atlas:new-module", "Rebate"], ["compile"], ["atlas:deploy", "Rebate"], ["test"]];

async function main(): Promise<number> {
  const folder = path.join(__dirname, "..", ".scratch", "start");
  console.log("Installing the packed plugin in a new Hardhat project, .scratch/start");
  rmSync(folder, { recursive: true, force: true });
  await installPackage(folder);
  const project = createProject(folder);

  for (const step of STEPS) {
    console.log(`\n$ npx hardhat ${step.join(" ")}`);
    const { code, stdout, stderr } = await project.run("hardhat", ...step);
    process.stdout.write(stdout);
    process.stderr.write(stderr);
    if (code !== 0) return code;
  }
  console.log("The project stays in .scratch/start until the next npm start.");
  return 0;
}

void main().then((code) => (process.exitCode = code));
