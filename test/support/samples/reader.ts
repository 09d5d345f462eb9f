import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { expect } from "chai";
import type { Major, Project } from "../../../scripts/project";
import { packageFolders } from "../../../src/hardhat/packages";
import { outsideProject, startNode, succeeded } from "../outside-project";
import { applyDiff, shows, type Step } from "./steps";

/** Without TypeScript among them, npm would pick one that Hardhat 2's ts-node cannot load. */
const NEEDED = ["hardhat-atlas", "hardhat", "typescript"];
const TOOLBOX = { 2: "@nomicfoundation/hardhat-toolbox", 3: "@nomicfoundation/hardhat-toolbox-mocha-ethers" };

/** Someone who starts in an empty folder, and does what a page says. */
export class Reader {
  /** Atlas by chain id, for the chains that stand in for those of the address book. */
  readonly deployments: Record<number, object> = {};
  private node?: Awaited<ReturnType<typeof startNode>>;
  private printed = "";
  /** What the last command wrote to standard output. */
  stdout = "";

  private constructor(
    readonly project: Project,
    private readonly major: Major,
  ) {}

  static async start(major: Major): Promise<Reader> {
    const project = await outsideProject({}, major);
    for (const name of ["package.json", "hardhat.config.ts", "tsconfig.json"]) rmSync(path.join(project.root, name));
    return new Reader(project, major);
  }

  async follow({ action, subject, text }: Step): Promise<void> {
    const read = () => readFileSync(this.file(subject), "utf8");
    if (action === "file") this.write(subject, `${text}\n`);
    else if (action === "edit") this.write(subject, applyDiff(read(), text));
    else if (action === "excerpt") expect(shows(read(), text), read()).to.equal(true);
    else if (action === "output") expect(shows(this.printed, text), `It printed:\n${this.printed}`).to.equal(true);
    else for (const line of text.replaceAll("\\\n", "").split("\n")) await this.type(line, action);
  }

  async stop(): Promise<void> {
    await this.node?.stop();
  }

  private async type(line: string, action: Step["action"]): Promise<void> {
    const words = line.replace(/ +#.*/, "").split(/ +/);
    const [program, name, ...args] = words.map((word) => (word[0] === "$" ? process.env[word.slice(1)]! : word));
    if (program === "npm") return this.npm(name, args);
    if (program === "cp") {
      return copyFileSync(this.installed(path.relative("node_modules", name)), this.file(args[0], path.basename(name)));
    }
    if (program !== "npx" || (name !== "hardhat" && name !== "tsc")) throw new Error(`Cannot run: ${line}`);
    if (action === "start") {
      expect([name, ...args]).to.deep.equal(["hardhat", "atlas:node"]);
      this.node = await startNode(this.project);
      return;
    }
    const outcome = await this.project.run(name, ...args, ...(args.includes("--network") ? this.standIns() : []));
    this.stdout = outcome.stdout;
    this.printed = stripVTControlCharacters(outcome.stdout + outcome.stderr);
    if (action === "fails") expect(outcome.code, this.printed).to.equal(1);
    else succeeded(outcome);
  }

  /** The packages are installed once for all projects, so a page's install line is held against what is there. */
  private npm(command: string, args: string[]): void {
    const whole = [command, ...args].join(" ");
    if (whole === "init -y") return this.write("package.json", "{}");
    if (whole === "pkg set type=module") return this.write("package.json", '{ "type": "module" }');
    expect(whole).to.match(/^install --save-dev /);
    const asked = new Map(args.slice(1).map((spec) => spec.split(/(?<!^)@/) as [string, string?]));
    expect([...asked.keys()]).to.include.members([...NEEDED, TOOLBOX[this.major]]);
    for (const [name, major] of asked) {
      const { version } = JSON.parse(readFileSync(this.installed(`${name}/package.json`), "utf8"));
      if (!/^(hardhat-atlas|@types\/.*)$/.test(name)) expect(major, name).to.equal(version.split(".")[0]);
    }
  }

  /** The page's config, with the free port that the node got and the Atlas of each stand-in chain. */
  private standIns(): string[] {
    const localhost = this.node && { ...(this.major === 3 && { type: "http" }), url: this.node.url };
    this.write(
      "stand-ins.config.ts",
      `import config from "./hardhat.config${this.major === 3 ? ".js" : ""}";
export default {
  ...config,
  networks: { ...config.networks, ...${JSON.stringify({ localhost })} },
  atlas: { ...config.atlas, deployments: ${JSON.stringify(this.deployments)} },
};
`,
    );
    return ["--config", "stand-ins.config.ts"];
  }

  private installed(name: string): string {
    const files = packageFolders(this.project.root).map((folder) => path.join(folder, name));
    return files.find(existsSync) ?? expect.fail(`${name} is not installed`);
  }

  private file(...parts: string[]): string {
    return path.join(this.project.root, ...parts);
  }

  private write(name: string, text: string): void {
    mkdirSync(path.dirname(this.file(name)), { recursive: true });
    writeFileSync(this.file(name), text);
  }
}
