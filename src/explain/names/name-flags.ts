import { AtlasError } from "../../base/errors";
import { readText } from "../../base/files";
import { object } from "../../base/input";
import { parseJson } from "../../base/json";
import { echo } from "../../base/text";
import { toAbi, toLabels, type UserNames } from "./user-names";

/** `--labels` and `--abi`, with their files read. */
export function readNameFlags({ labels, abi }: { labels?: string; abi?: string }): UserNames {
  const files = (abi?.split(",") ?? []).map((file) => file.trim()).filter(Boolean);
  return {
    labels: toLabels(labels === undefined ? [] : readLabelPairs(labels)),
    abi: files.flatMap((file) => toAbi(readJson(file, "--abi"), nameOf(file, "--abi"))),
  };
}

function readLabelPairs(given: string): [string, unknown][] {
  if (/^\s*0x\w*\s*=/i.test(given)) {
    const pairs = given.replace(/[,\s]+$/, "").split(/,(?=\s*0x)/i);
    return pairs.map((pair) => pair.split("=")).map(([address, ...name]) => [address, name.join("=")]);
  }
  const json = readJson(given, "--labels");
  if (object.read(json)) return Object.entries(json as object);
  const summary = `${nameOf(given, "--labels")} is not an object of addresses and names.`;
  throw new AtlasError("INVALID_ARGUMENT", summary, 'Write it as { "0x…": "Treasury" }.');
}

function readJson(file: string, flag: string): unknown {
  try {
    return parseJson(readText(file));
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const summary = `${nameOf(file, flag)} cannot be read: ${code ?? message}.`;
    const remedy = "Give the path of one JSON document, with no comments and no comma after a last entry.";
    throw new AtlasError("INVALID_ARGUMENT", summary, code ? "Give the path of a JSON file." : remedy);
  }
}

function nameOf(file: string, flag: string): string {
  return `The file ${echo(file, 300)} of ${flag}`;
}
