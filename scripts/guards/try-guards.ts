import { takeSnapshot } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { ethers } from "hardhat";
import { messageOf } from "../../src/base/text";
import { findPreset, listPresets } from "../../src/scaffold/presets";
import { atlasFixture } from "../../src/testing";
import { compileSolidity } from "../../test/support/solc";
import { findGuards, type Guard } from "./find-guards";
import { type Build, build, checkFindings, type Scaffolded, scaffoldInMemory, testCases } from "./scaffolded";

/** A guard of a preset or of the kit. */
export interface FoundGuard extends Guard {
  /** The compiler's name for its file. */
  file: string;
  /** As in `contracts/kit/Claims.sol:41 amount > _surplus(token)`. */
  label: string;
  /** The presets that are built from its file. */
  users: Scaffolded[];
}

const KIT = "hardhat-atlas/contracts/kit/";
const BID_TOKEN = "0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913";
const METADATA_HASH = /a264697066735822[\da-f]{68}/g;

const soundBytecode = new WeakMap<Scaffolded, string>();

/** Every guard of every preset, and of each file of the kit that a preset imports. */
export function listGuards(): FoundGuard[] {
  const presets = [...listPresets("module"), ...listPresets("solver")].map((preset) => scaffoldInMemory(preset));
  // Only a scaffold with --bid-token reaches the kit's check of that token.
  const scaffolds = [...presets, scaffoldInMemory(findPreset("module"), { bidToken: BID_TOKEN })];
  const byFile = new Map<string, FoundGuard[]>();
  for (const scaffolded of scaffolds) {
    const compiled = compileSolidity({ [scaffolded.file]: scaffolded.contract }, { ast: true, evmVersion: "cancun" });
    const { sources } = compiled.output as Build["output"];
    const own = presets.includes(scaffolded) ? [scaffolded.file] : [];
    for (const file of [...own, ...Object.keys(sources).filter((name) => name.startsWith(KIT))]) {
      const guards =
        byFile.get(file) ??
        findGuards(sources[file].ast, compiled.input.sources[file].content).map((guard): FoundGuard => {
          const label = `${file.replace("hardhat-atlas/", "")}:${guard.line} ${guard.text}`;
          return { ...guard, file, label, users: [] };
        });
      for (const guard of guards) guard.users.push(scaffolded);
      byFile.set(file, guards);
    }
  }
  return [...byFile.values()].flat();
}

/**
 * Takes a guard out, and says what fails first: `atlas:check`, or a case of a generated test, which runs the drill.
 * Undefined if nothing does, in any preset that has the guard. Throws if a preset fails with all its guards.
 */
export async function tryWithout(guard: FoundGuard): Promise<string | undefined> {
  for (const scaffolded of guard.users) {
    const changed = build(scaffolded, { [guard.file]: guard.without });
    // A preset may import a file and use none of this guard.
    if (changed.bytecode.replace(METADATA_HASH, "") === (await provenSound(scaffolded))) continue;
    const failure = await firstFailure(scaffolded, changed);
    if (failure) return `${scaffolded.preset.name} ${scaffolded.preset.kind}, ${failure.where}`;
  }
  return undefined;
}

// A failure without the guard shows nothing unless the preset passes with it.
async function provenSound(scaffolded: Scaffolded): Promise<string> {
  if (!soundBytecode.has(scaffolded)) {
    const whole = build(scaffolded);
    const failure = await firstFailure(scaffolded, whole);
    if (failure) throw new Error(`${scaffolded.file} fails with all its guards, at ${failure.where}\n${failure.why}`);
    soundBytecode.set(scaffolded, whole.bytecode.replace(METADATA_HASH, ""));
  }
  return soundBytecode.get(scaffolded)!;
}

async function firstFailure(scaffolded: Scaffolded, built: Build): Promise<{ where: string; why: string } | undefined> {
  const [finding] = checkFindings(scaffolded, built);
  if (finding) return { where: `atlas:check: ${finding.split(":")[0]}`, why: finding };

  // Atlas is deployed before the snapshot, so that every run reuses it.
  await atlasFixture(ethers, { release: "1.6.4" });
  const snapshot = await takeSnapshot();
  try {
    for (const { title, run } of testCases(scaffolded, built)) {
      const why = await run().then(() => undefined, messageOf);
      if (why !== undefined) return { where: `test: ${title}`, why };
    }
    return undefined;
  } finally {
    await snapshot.restore();
  }
}
