import { readWords } from "../core/read";
import { checksummed, encodeCall } from "../protocol/encoding";
import type { OperationContext } from "./context";
import { atlasOfModule } from "./module-status";
import { atlasOfSolver, isSolver } from "./solver-status";
import { findTarget } from "./target";

/** What `atlas:report` needs to know of its target. */
export interface FoundReportTarget {
  target: { kind: "module" | "solver" | "account"; address: string; id?: string };
  atlas: string;
  /** A module's flags. */
  callConfig?: number;
  /** No metacall of the target comes before this block, if that is known. */
  firstBlock?: number;
}

/** Finds what a name or an address stands for, and its Atlas. It may be anyone's. */
export async function findReportTarget(context: OperationContext, typed: string): Promise<FoundReportTarget> {
  const { chain } = context;
  const found = await findTarget(context, typed);
  const code = await chain.provider.getCode(found.address);
  const ofModule = code === "0x" ? undefined : await atlasOfModule(context, found);
  const ofSolver = !ofModule && isSolver(found, code) ? await atlasOfSolver(context, found) : undefined;
  const client = ofModule ?? ofSolver ?? (await context.atlas()).client;
  const kind = (ofModule && "module") ?? (ofSolver && "solver") ?? "account";
  const flags = ofModule && (await readWords(chain.rpc, found.address, encodeCall("CALL_CONFIG()")))[0];
  return {
    target: { kind, address: checksummed(found.address), id: found.id },
    atlas: client.addresses.atlas,
    callConfig: flags === undefined ? undefined : Number(flags),
    firstBlock: found.entry?.transactions[0].block ?? (chain.kind === "development" ? 0 : undefined),
  };
}
