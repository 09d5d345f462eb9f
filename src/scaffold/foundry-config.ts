// What forge needs in foundry.toml to run a generated Solidity test.
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { parse } from "smol-toml";
import { readText } from "../base/files";
import type { ProjectLayout } from "./layout";
import { relativePath } from "./paths";
import { isBeforeCancun } from "./requirements";

interface Permission {
  access?: unknown;
  path?: unknown;
}

/** As much of `[profile.default]` as matters here. A user's file may hold any type under these keys. */
type Profile = Partial<Record<"test" | "out" | "evm_version" | "solc" | "solc_version" | ListKey, unknown>>;
type ListKey = "remappings" | "fs_permissions";
type Additions = Record<ListKey, (string | Permission)[]>;

/** The new text of foundry.toml, if it needs one and can be edited safely, with notes for the user. */
export interface FoundryChange {
  file?: { path: string; text: string };
  notes: string[];
}

const HEADER = /^[ \t]*\[\s*profile\.default\s*\].*$/m;
const USUAL_PLACE = "node_modules/hardhat-atlas";

/** Whether the project has a foundry.toml. */
export function isFoundryProject(layout: ProjectLayout): boolean {
  return existsSync(configFile(layout));
}

/** The folder from which forge, or else Hardhat 3, runs Solidity tests. */
export function solidityTestFolder(layout: ProjectLayout): string {
  const own = layout.testFolders?.solidity ?? layout.tests;
  if (!isFoundryProject(layout)) return own;
  const { test } = readProfile(layout) ?? {};
  if (typeof test === "string") return path.resolve(layout.root, test);
  const forges = path.join(layout.root, "test");
  return relativePath(forges, own).startsWith("..") ? forges : own;
}

/** Adds what is missing to foundry.toml, and changes nothing in it. Hardhat 2 runs no Solidity test, so it gets a new one. */
export function foundryChange(layout: ProjectLayout, dryRun: boolean): FoundryChange {
  const exists = isFoundryProject(layout);
  if (!exists && layout.hardhat === 3) return { notes: [] };
  const profile = exists ? readProfile(layout) : {};
  const additions = missingFrom(profile ?? {}, layout);
  const keys = (["remappings", "fs_permissions"] as const).filter((key) => additions[key].length > 0);
  const notes = settingNotes(profile ?? {}, layout);
  if (keys.length === 0) return { notes };

  const before = profile && (exists ? readFileSync(configFile(layout), "utf8") : newConfig(layout));
  const text = before === undefined ? undefined : withAdditions(before, additions, keys);
  if (text === undefined) {
    const lines = keys.map((key) => `${key} = [${additions[key].map(asToml).join(", ")}]`).join(" and ");
    return { notes: [`Could not edit foundry.toml. For forge, add to its [profile.default]: ${lines}`, ...notes] };
  }
  const done = `${dryRun ? "It would also add" : "Added"} ${keys.join(" and ")} for forge to foundry.toml.`;
  return { file: { path: configFile(layout), text }, notes: [done, ...notes] };
}

function configFile({ root }: ProjectLayout): string {
  return path.join(root, "foundry.toml");
}

/** Undefined if the file cannot be read as TOML. */
function readProfile(layout: ProjectLayout): Profile | undefined {
  try {
    return (parse(readText(configFile(layout))).profile as { default?: Profile } | undefined)?.default ?? {};
  } catch {
    return undefined;
  }
}

function newConfig({ root, sources, tests }: ProjectLayout): string {
  const [src, test] = [sources, tests].map((folder) => asToml(relativePath(root, folder) || "."));
  // Hardhat has the folder named cache.
  return `[profile.default]\nsrc = ${src}\ntest = ${test}\ncache_path = "cache_forge"\nevm_version = "cancun"\n`;
}

function placeOf(name: string, { root, findPackage }: ProjectLayout): string {
  return relativePath(root, findPackage?.(name) ?? path.join(root, "node_modules", name));
}

function missingFrom(profile: Profile, layout: ProjectLayout): Additions {
  const { root, otherBases } = layout;
  const own = placeOf("hardhat-atlas", layout);
  const bases = otherBases && (existsSync(path.join(root, otherBases)) ? otherBases : `node_modules/${otherBases}`);
  const wanted = [`@atlas/=${bases ?? `${own}/contracts`}/`, `hardhat-atlas/=${own}/`];
  // forge finds a project's own OpenZeppelin there, and a remapping would take its place.
  if (!existsSync(path.join(root, "lib", "openzeppelin-contracts"))) {
    wanted.push(`@openzeppelin/contracts/=${placeOf("@openzeppelin/contracts", layout)}/`);
  }
  const given = [...listOf(profile.remappings), ...remappingsFile(root)].flatMap((line) =>
    typeof line === "string" && line.includes("=")
      ? `${line
          .split("=")[0]
          .trim()
          .replace(/^:|\/$/g, "")}/`
      : [],
  );

  const bytecode = `${own}/dist/bytecode`;
  const mayRead = (listOf(profile.fs_permissions) as Permission[]).some(
    ({ access, path: folder }) =>
      [true, "read", "read-write"].includes(access as string) &&
      !relativePath(path.resolve(root, String(folder)), path.resolve(root, bytecode)).startsWith(".."),
  );
  // Without the key forge may read its own output, and a list replaces that default.
  const folders = profile.fs_permissions
    ? [bytecode]
    : [typeof profile.out === "string" ? profile.out : "out", bytecode];
  return {
    remappings: wanted.filter((line) => !given.some((prefix) => line.startsWith(prefix))),
    fs_permissions: mayRead ? [] : folders.map((folder) => ({ access: "read", path: folder })),
  };
}

function remappingsFile(root: string): string[] {
  try {
    return readText(path.join(root, "remappings.txt")).split("\n");
  } catch {
    return [];
  }
}

function settingNotes(profile: Profile, layout: ProjectLayout): string[] {
  const notes: string[] = [];
  const [solc, evm] = [profile.solc ?? profile.solc_version, profile.evm_version];
  const target = { solc: typeof solc === "string" ? solc : "", evm: typeof evm === "string" ? evm : undefined };
  // The setting also decides what the project's own contracts compile to, so it is the user's to change.
  if ((target.evm !== undefined || /^\d/.test(target.solc)) && isBeforeCancun(target)) {
    notes.push('Atlas needs Cancun: for forge, set evm_version = "cancun" or later in foundry.toml.');
  }
  const own = placeOf("hardhat-atlas", layout);
  if (own !== USUAL_PLACE)
    notes.push(`The package is not in ${USUAL_PLACE}: run forge with ATLAS_BYTECODE=${own}/dist/bytecode.`);
  return notes;
}

/** Edits the text, so that comments and layout stay. Undefined unless the result parses to exactly what was meant. */
function withAdditions(before: string, additions: Additions, keys: ListKey[]): string | undefined {
  const lineEnd = before.includes("\r\n") ? "\r\n" : "\n";
  const mark = before.startsWith("\uFEFF") ? "\uFEFF" : "";
  let text = before.slice(mark.length);
  try {
    const meant = parse(text) as { profile?: { default?: Profile } };
    const profile = ((meant.profile ??= {}).default ??= {});
    if (!HEADER.test(text)) text += `${text === "" ? "" : lineEnd}[profile.default]${lineEnd}`;
    for (const key of keys.toReversed()) {
      const items = additions[key].map((item) => `${lineEnd}  ${asToml(item)},`).join("");
      const header = HEADER.exec(text)!;
      let position = header.index + header[0].length;
      let inserted = `${lineEnd}${key} = [${items}${lineEnd}]`;
      if (profile[key] !== undefined) {
        const opening = new RegExp(`^[ \\t]*${key}\\s*=\\s*\\[`, "m").exec(text.slice(position));
        if (!opening) return undefined;
        position += opening.index + opening[0].length;
        inserted = /^\s*\n/.test(text.slice(position)) ? items : `${items}${lineEnd}  `;
      }
      text = text.slice(0, position) + inserted + text.slice(position);
      profile[key] = [...additions[key], ...listOf(profile[key])];
    }
    return isDeepStrictEqual(structuredClone(parse(text)), structuredClone(meant)) ? mark + text : undefined;
  } catch {
    return undefined;
  }
}

function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

function asToml(value: string | Permission): string {
  return typeof value === "string"
    ? JSON.stringify(value)
    : `{ access = "read", path = ${JSON.stringify(value.path)} }`;
}
