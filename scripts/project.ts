// A user's project, made from the packed package. `npm start` and the end-to-end tests both work in one.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { packageFolders } from "../src/hardhat/packages";
import type { AtlasAddresses } from "../src/sdk";

const CHECKOUT = path.join(__dirname, "..");
/** Hardhat 3 needs Node.js 22, which its project has from the npm package. */
const NODE_22 = path.join("node", "bin", process.platform === "win32" ? "node.exe" : "node");
const TOOLBOX = ["hardhat", "@nomicfoundation/hardhat-toolbox"];

/** The files of an empty project and its programs, under node_modules. */
interface Setup {
  programs: Record<Program, string>;
  tsconfig: string;
  config(settings: string): string;
}

const SETUPS: Record<Major, Setup> = {
  2: {
    programs: { hardhat: "hardhat/internal/cli/bootstrap.js", tsc: "typescript/bin/tsc" },
    tsconfig: "hardhat/sample-projects/typescript/tsconfig.json",
    config: (settings: string): string => `import "@nomicfoundation/hardhat-toolbox";
import "hardhat-atlas";
import type { HardhatUserConfig } from "hardhat/config";

const config: HardhatUserConfig = {
${settings}
};

export default config;
`,
  },
  3: hardhat3Setup("mocha-ethers", "02-mocha-ethers"),
};
const VIEM_SETUP = hardhat3Setup("viem", "01-node-test-runner-viem");

/** A major version of Hardhat. */
export type Major = 2 | 3;
/** The client library of a project's toolbox. viem's is Hardhat 3's default, with node:test, and is only for Hardhat 3. */
export type Toolbox = "ethers" | "viem";
type Program = "hardhat" | "tsc";

/** How a command ended. */
export interface Outcome {
  code: number;
  stdout: string;
  stderr: string;
}

/** A Hardhat project with the toolbox and default compiler settings. */
export interface Project {
  root: string;
  major: Major;
  /** Runs one of the project's programs, as `npx` would. A failure is an outcome, not an exception. */
  run(program: Program, ...args: string[]): Promise<Outcome>;
  /** The executable and the script that `run` starts. */
  command(program: Program): [string, string];
}

/** Packs the built checkout, and installs the tarball and the toolbox in an empty folder. */
export async function installPackage(folder: string, major: Major = 2): Promise<void> {
  mkdirSync(folder, { recursive: true });
  const packed = await npm(folder, process.execPath, "pack", CHECKOUT, "--ignore-scripts", "--json");
  const [{ filename }] = JSON.parse(packed) as [{ filename: string }];

  // With a lockfile npm picks known versions that are in its cache, and still drops what this project does not need.
  const model = major === 2 ? CHECKOUT : path.join(CHECKOUT, "test", "e2e", "hardhat3");
  const { devDependencies: ranges } = JSON.parse(readFileSync(path.join(model, "package.json"), "utf8")) as {
    devDependencies: Record<string, string>;
  };
  const devDependencies = major === 2 ? Object.fromEntries(TOOLBOX.map((name) => [name, ranges[name]])) : ranges;
  writeFileSync(path.join(folder, "package.json"), JSON.stringify({ private: true, devDependencies }, null, 2));
  copyFileSync(path.join(model, "package-lock.json"), path.join(folder, "package-lock.json"));
  const flags = ["--include=dev", "--prefer-offline", "--no-audit"];
  await npm(folder, process.execPath, "install", "--save-dev", `./${filename}`, ...flags);
  // npm skips native packages that do not suit the Node.js that it runs on.
  if (major === 3) await npm(folder, path.join(folder, "node_modules", NODE_22), "install", ...flags);
}

/** Writes an empty project in, or anywhere below, a folder that `installPackage` has filled. */
export function createProject(
  root: string,
  files: Record<string, string> = {},
  major: Major = 2,
  toolbox: Toolbox = "ethers",
): Project {
  const { programs, tsconfig } = setupOf(major, toolbox);
  const find = (file: string): string =>
    packageFolders(root)
      .map((folder) => path.join(folder, file))
      .find(existsSync)!;
  for (const [name, text] of Object.entries({
    "hardhat.config.ts": configFile(major, undefined, toolbox),
    "tsconfig.json": readFileSync(find(tsconfig), "utf8"),
    ...files,
  })) {
    mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    writeFileSync(path.join(root, name), text);
  }
  const node = major === 2 ? process.execPath : find(NODE_22);
  return {
    root,
    major,
    run: (program, ...args) => execute(root, node, [find(programs[program]), ...args]),
    command: (program) => [node, find(programs[program])],
  };
}

/** The text of a config with the toolbox and the plugin. */
export function configFile(
  major: Major,
  settings: object = { solidity: "0.8.28", atlas: { npmSolc: true } },
  toolbox: Toolbox = "ethers",
): string {
  const lines = Object.entries(settings).map(([key, value]) => `  ${key}: ${toLiteral(value)},`);
  return setupOf(major, toolbox).config(lines.join("\n"));
}

function setupOf(major: Major, toolbox: Toolbox): Setup {
  if (toolbox === "ethers") return SETUPS[major];
  if (major === 3) return VIEM_SETUP;
  throw new Error("Only the Hardhat 3 project has the viem toolbox installed.");
}

function hardhat3Setup(toolbox: string, template: string): Setup {
  return {
    programs: { hardhat: "hardhat/dist/src/cli.js", tsc: "typescript/bin/tsc" },
    tsconfig: `hardhat/templates/${template}/tsconfig.json`,
    config: (settings) => `import toolbox from "@nomicfoundation/hardhat-toolbox-${toolbox}";
import atlas from "hardhat-atlas";
import { defineConfig } from "hardhat/config";

export default defineConfig({
  plugins: [toolbox, atlas],
${settings}
});
`,
  };
}

function toLiteral(value: unknown): string {
  return JSON.stringify(value, null, 1)
    .replace(/\s+/g, " ")
    .replace(/"(\w+)":/g, "$1:");
}

/** A running `atlas:node`. `stop` presses Ctrl-C, and gives the exit code and the signal. */
export interface RunningNode {
  url: string;
  atlas: AtlasAddresses;
  gateway?: { url: string; httpUrl: string };
  stop(): Promise<unknown[]>;
}

/** Starts `atlas:node` on a free port. */
export async function startNode(project: Project, ...options: string[]): Promise<RunningNode> {
  const [program, cli] = project.command("hardhat");
  const node = spawn(program, [cli, "atlas:node", "--port", "0", "--json", ...options], {
    cwd: project.root,
    env: { PATH: process.env.PATH, HOME: process.env.HOME },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const ended = once(node, "exit");
  let printed = "";
  for await (const chunk of node.stdout.iterator({ destroyOnReturn: false })) {
    if ((printed += String(chunk)).endsWith("\n}\n")) break;
  }
  const stop = (): Promise<unknown[]> => {
    node.kill("SIGINT");
    return ended;
  };
  return { ...(JSON.parse(printed) as Omit<RunningNode, "stop">), stop };
}

async function npm(cwd: string, node: string, ...args: string[]): Promise<string> {
  // On Windows, npm itself is a batch file, which only a shell can start.
  const script = process.env.npm_execpath;
  const { code, stdout, stderr } = script?.endsWith("npm-cli.js")
    ? await execute(cwd, node, [script, ...args])
    : await execute(cwd, "npm", args, { PATH: `${path.dirname(node)}${path.delimiter}${process.env.PATH}` });
  if (code !== 0) throw new Error(`npm ${args[0]} failed:\n${stderr}`);
  return stdout;
}

function execute(cwd: string, file: string, args: string[], changes = {}): Promise<Outcome> {
  // The Hardhat and Mocha that run our own tests pass their settings on in these.
  const env = Object.fromEntries(Object.entries(process.env).filter(([key]) => !/^(HARDHAT|TS_NODE|MOCHA)_/.test(key)));
  return new Promise((resolve, reject) => {
    execFile(file, args, { cwd, env: { ...env, ...changes }, maxBuffer: 2 ** 26 }, (error, stdout, stderr) => {
      const code = error === null ? 0 : error.code;
      if (typeof code === "number") resolve({ code, stdout, stderr });
      else reject(new Error(`${path.basename(file)} ${args.join(" ")} did not run to its end.`, { cause: error }));
    });
  });
}
