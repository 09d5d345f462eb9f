import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { AtlasError } from "../../base/errors";
import { readText } from "../../base/files";
import { parseJson } from "../../base/json";
import { echo } from "../../base/text";
import { type DeploymentRecord, emptyRecord, FORMAT, recordSchema } from "./schema";

const MAX_BYTES = 16 * 2 ** 20;

/** Where a project keeps the record of a chain, or of its lasting forks. */
export function recordFile(root: string, chainId: number, of: "chain" | "fork" = "chain"): string {
  return path.join(root, "deployments", `${of}-${chainId}.json`);
}

/** A file of the `deployments` folder, as messages name it. */
export function shortName(file: string): string {
  return path.join(path.basename(path.dirname(file)), path.basename(file));
}

/** Reads a record. A missing file is an empty record, and one that cannot be understood is an error. */
export function readRecord(file: string, chainId: number): DeploymentRecord {
  if (!existsSync(file)) return emptyRecord(chainId);
  const damaged = (problem: string): AtlasError =>
    new AtlasError(
      "RECORD_DAMAGED",
      `${shortName(file)} is damaged: ${problem}. It was left as it is.`,
      "Fix it or restore it from version control. If you move it away, its contracts will be deployed again.",
    );

  let json: unknown;
  try {
    json = parseJson(readText(file, MAX_BYTES));
  } catch (error) {
    throw damaged((error as Error).message);
  }
  const format = (json as { format?: unknown } | null)?.format;
  if (typeof format === "number" && format > FORMAT) {
    const summary = `${shortName(file)} has format ${format}, and this release reads up to ${FORMAT}. It was left as it is.`;
    throw new AtlasError("RECORD_TOO_NEW", summary, "Upgrade hardhat-atlas.");
  }

  const { data, error } = parse(json, damaged);
  if (error) throw damaged(`"${echo(error.issues[0].path.join("."))}": ${error.issues[0].message}`);
  if (data.chainId !== chainId) throw damaged(`it is for chain ${data.chainId}, not ${chainId}`);
  return data;
}

/** Replaces a file in one step, and only once the new text is on the disk. */
export function writeAtomically(file: string, text: string): void {
  const draft = `${file}.tmp`;
  try {
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(draft, text, { flush: true });
    renameSync(draft, file);
  } catch (cause) {
    if (existsSync(draft)) rmSync(draft, { recursive: true });
    throw unwritable(file, cause);
  }
}

/** The error for a `deployments` folder that cannot be written to. */
export function unwritable(file: string, cause: unknown): AtlasError {
  const summary = `Could not write ${shortName(file)}: ${(cause as NodeJS.ErrnoException).code}.`;
  return new AtlasError("WRITE_FAILED", summary, "Make deployments a folder that you may write to, with room in it.");
}

function parse(json: unknown, damaged: (problem: string) => AtlasError): ReturnType<typeof recordSchema.safeParse> {
  try {
    return recordSchema.safeParse(json);
  } catch {
    throw damaged("its arguments are nested too deeply");
  }
}
