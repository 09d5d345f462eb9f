// A preset as a user's project would hold it, compiled and tested inside this process.
import { compileFunction } from "node:vm";
import type {} from "@nomicfoundation/hardhat-toolbox";
import * as networkHelpers from "@nomicfoundation/hardhat-toolbox/network-helpers";
import * as chai from "chai";
import type { ContractFactory, JsonFragment } from "ethers";
import { ethers } from "hardhat";
import type { SolcInput, SolcOutput } from "solidity-ast/solc";
import { checkContract } from "../../src/check";
import type { Preset } from "../../src/scaffold/presets";
import { renderContract } from "../../src/scaffold/render-contract";
import { renderTest } from "../../src/scaffold/render-test";
import { type ModuleOptions, resolveSettings } from "../../src/scaffold/settings";
import * as sdk from "../../src/sdk";
import * as solver from "../../src/solver";
import * as testing from "../../src/testing";
import { compileSolidity } from "../../test/support/solc";

/** A preset's contract and its test in JavaScript, under the preset's own placeholder name. */
export interface Scaffolded {
  preset: Preset;
  /** The compiler's name for the contract's file. */
  file: string;
  contract: string;
  test: string;
}

/** A compiled preset, with every source that went into it. */
export interface Build {
  abi: JsonFragment[];
  bytecode: string;
  input: SolcInput;
  output: SolcOutput;
}

/** One `it` of a generated test. */
export interface TestCase {
  title: string;
  run: () => Promise<void>;
}

const JAVASCRIPT_PROJECT = { root: "", sources: "", tests: "", esm: false, hardhat: 2, toolbox: true } as const;

/** What scaffolding would write for these options. */
export function scaffoldInMemory(preset: Preset, options: ModuleOptions = {}): Scaffolded {
  const { kind, name, placeholder } = preset;
  const settings = resolveSettings(placeholder, preset, options);
  return {
    preset,
    file: `templates/${kind}s/${name}/${placeholder}.sol`,
    contract: renderContract(preset, placeholder, settings),
    test: renderTest(preset, placeholder, settings, { form: "mocha", layout: JAVASCRIPT_PROJECT }).text,
  };
}

/**
 * Compiles with Hardhat's defaults, so without the optimizer. Throws the compiler's errors.
 * @param replaced Sources to use in place of the real ones, by the compiler's name for them.
 */
export function build({ preset, file, contract }: Scaffolded, replaced: Record<string, string> = {}): Build {
  const settings = { bytecode: true, ast: true, evmVersion: preset.cancun ? "cancun" : "paris" };
  const compiled = compileSolidity({ [file]: contract, ...replaced }, settings);
  const output = compiled.output as SolcOutput & { errors?: { severity: string; formattedMessage: string }[] };
  const errors = output.errors?.filter(({ severity }) => severity === "error") ?? [];
  if (errors.length > 0) throw new Error(errors.map(({ formattedMessage }) => formattedMessage).join("\n"));
  const contracts = compiled.contracts as Record<string, Record<string, CompiledContract>>;
  const { abi, evm } = contracts[file][preset.placeholder];
  return { abi, bytecode: evm.bytecode.object, input: compiled.input, output };
}

interface CompiledContract {
  abi: JsonFragment[];
  evm: { bytecode: { object: string } };
}

/** The errors and warnings of `atlas:check`, each as its rule and message. */
export function checkFindings({ preset, file }: Scaffolded, { input, output }: Build): string[] {
  const projectPath = (name: string): string | undefined => (name === file ? file : undefined);
  return checkContract({ input, output, sourceName: file, projectPath }, preset.placeholder).map(
    ({ rule, message }) => `${rule}: ${message}`,
  );
}

/**
 * The cases of the generated test, in order, bound to this build of the contract.
 * @param runtime Settings that replace those which the test gives `atlasFixture`.
 */
export function testCases(
  { file, test }: Scaffolded,
  { abi, bytecode }: Build,
  runtime?: sdk.DeployOptions,
): TestCase[] {
  const getContractFactory = (): Promise<ContractFactory> => ethers.getContractFactory(abi, bytecode);
  const deployContract = async (_name: string, args: unknown[]): Promise<unknown> =>
    (await getContractFactory()).deploy(...args);
  const modules: Record<string, unknown> = {
    chai,
    "@nomicfoundation/hardhat-toolbox/network-helpers": networkHelpers,
    hardhat: { ethers: { ...ethers, getContractFactory, deployContract } },
    "hardhat-atlas/sdk": sdk,
    "hardhat-atlas/solver": solver,
    "hardhat-atlas/testing": {
      ...testing,
      atlasFixture: (_ethers: unknown, own?: sdk.DeployOptions) => testing.atlasFixture(ethers, runtime ?? own),
    },
  };
  const cases: TestCase[] = [];
  const load = compileFunction(test, ["require", "describe", "it"], { filename: file.replace(/sol$/, "test.js") });
  Reflect.apply(load, undefined, [
    (name: string) => modules[name],
    (_title: string, declare: () => void) => declare(),
    (title: string, run: TestCase["run"]) => cases.push({ title, run }),
  ]);
  return cases;
}
