// A user's project, made from the packed package. `npm start` and the end-to-end tests both work in one.
import { execFile } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";

const CHECKOUT = path.join(__dirname, "..");
const TOOLBOX = ["hardhat", "@nomicfoundation/hardhat-toolbox"];

const PROGRAMS = { hardhat: "hardhat/internal/cli/bootstrap.js", tsc: "typescript/bin/tsc" };

const HARDHAT_CONFIG = `import "@nomicfoundation/hardhat-toolbox";
import "hardhat-atlas";
import type { HardhatUserConfig } from "hardhat/config";

const config: HardhatUserConfig = {
  solidity: "0.8.28",
  atlas: { npmSolc: true },
};

export default config;
`;

/** How a command ended. */
export interface Outcome {
  code: number;
  stdout: string;
  stderr: string;
}

/** A Hardhat 2 project with the toolbox and default compiler settings. */
export interface Project {
  root: string;
  /** Runs one of the project's programs, as `npx` would. A failure is an outcome, not an exception. */
  run(program: keyof typeof PROGRAMS, ...args: string[]): Promise<Outcome>;
}

/** Packs the built checkout, and installs the tarball and the toolbox in an empty folder. */
export async function installPackage(folder: string): Promise<void> {
  mkdirSync(folder, { recursive: true });
  const packed = await npm(folder, "pack", CHECKOUT, "--ignore-scripts", "--json");
  const [{ filename }] = JSON.parse(packed) as [{ filename: string }];

  const { devDependencies: ranges } = JSON.parse(readFileSync(path.join(CHECKOUT, "package.json"), "utf8")) as {
    devDependencies: Record<string, string>;
  };
  const devDependencies = Object.fromEntries(TOOLBOX.map((name) => [name, ranges[name]]));
  writeFileSync(path.join(folder, "package.json"), JSON.stringify({ private: true, devDependencies }, null, 2));
  // With our lockfile npm picks versions that are in its cache, and still drops what this project does not need.
  copyFileSync(path.join(CHECKOUT, "package-lock.json"), path.join(folder, "package-lock.json"));
  await npm(folder, "install", "--save-dev", `./${filename}`, "--include=dev", "--prefer-offline", "--no-audit");
}

/** Writes an empty project in, or anywhere below, a folder that `installPackage` has filled. */
export function createProject(root: string, files: Record<string, string> = {}): Project {
  const resolve = (file: string): string => require.resolve(file, { paths: [root] });
  const tsconfig = readFileSync(resolve("hardhat/sample-projects/typescript/tsconfig.json"), "utf8");
  for (const [name, text] of Object.entries({
    "hardhat.config.ts": HARDHAT_CONFIG,
    "tsconfig.json": tsconfig,
    ...files,
  })) {
    mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    writeFileSync(path.join(root, name), text);
  }
  return { root, run: (program, ...args) => execute(root, process.execPath, [resolve(PROGRAMS[program]), ...args]) };
}

async function npm(cwd: string, ...args: string[]): Promise<string> {
  // On Windows, npm itself is a batch file, which only a shell can start.
  const script = process.env.npm_execpath;
  const { code, stdout, stderr } = script?.endsWith("npm-cli.js")
    ? await execute(cwd, process.execPath, [script, ...args])
    : await execute(cwd, "npm", args);
  if (code !== 0) throw new Error(`npm ${args[0]} failed:\n${stderr}`);
  return stdout;
}

function execute(cwd: string, file: string, args: string[]): Promise<Outcome> {
  // The Hardhat and Mocha that run our own tests pass their settings on in these.
  const env = Object.fromEntries(Object.entries(process.env).filter(([key]) => !/^(HARDHAT|TS_NODE|MOCHA)_/.test(key)));
  return new Promise((resolve, reject) => {
    execFile(file, args, { cwd, env, maxBuffer: 2 ** 26 }, (error, stdout, stderr) => {
      const code = error === null ? 0 : error.code;
      if (typeof code === "number") resolve({ code, stdout, stderr });
      else reject(new Error(`${path.basename(file)} ${args.join(" ")} did not run to its end.`, { cause: error }));
    });
  });
}
