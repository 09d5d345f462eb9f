import { AtlasError } from "../base/errors";
import { printable } from "../base/text";
import type { Deployable } from "./deployable";
import { isSameProgram } from "./metadata";
import type { DeploymentSpec, RecordEntry } from "./record/schema";
import type { DeploymentSender } from "./send/sender";

const LONGEST_VALUE = 100;

/** The recorded entry, if it is what is asked for and is to stay. Another contract is refused without `redeploy`. */
export async function reusableEntry(
  { chain, reporter }: DeploymentSender,
  entry: RecordEntry,
  spec: DeploymentSpec,
  { id, contract, redeploy }: { id: string; contract: Deployable; redeploy: boolean },
): Promise<RecordEntry | undefined> {
  const identical = entry.bytecodeHash === spec.bytecodeHash;
  const sameCode =
    identical || isSameProgram(entry, contract.artifact.bytecode, await chain.provider.getCode(entry.address));
  const changes = changesSince(entry, spec, contract, sameCode);
  if (changes.length > 0 && !redeploy) throw changed(id, entry, changes);
  // A --redeploy that was killed is run again as it was typed, and must go on with its own copy.
  if (changes.length > 0 || (redeploy && entry.finished)) return undefined;
  if (!identical) {
    reporter.report(
      `${id} differs from the deployed contract only in its metadata, as after a change of comments or line ends. ` +
        "To verify it exactly, use the sources that it was deployed from.",
    );
  }
  return entry;
}

/** How a deployment differs from the recorded one, a clause for each difference. */
function changesSince(
  entry: RecordEntry,
  next: DeploymentSpec,
  { parameters }: Deployable,
  sameCode: boolean,
): string[] {
  const show = (value: unknown): string => printable(JSON.stringify(value) ?? "missing", LONGEST_VALUE);
  const nameOf = ({ contract }: DeploymentSpec): string | undefined => contract.split(":").at(-1);
  if (nameOf(entry) !== nameOf(next)) return [`it is a ${show(entry.contract)}, not a ${show(next.contract)}`];

  const changes = parameters.flatMap(({ name }, index) => {
    const [old, given] = [entry.arguments[index], next.arguments[index]];
    const same = JSON.stringify(old) === JSON.stringify(given);
    return same ? [] : [`the argument ${name || index + 1} was ${show(old)} and is ${show(given)}`];
  });
  const code = "its code has changed (with its sources, its imports or the compiler's settings)";
  return sameCode ? changes : [code, ...changes];
}

/** The error for a rerun that asks for something else than what is recorded. */
function changed(id: string, { address }: RecordEntry, changes: string[]): AtlasError {
  return new AtlasError(
    "DEPLOYMENT_CHANGED",
    `${id} is already deployed at ${address}, but ${changes.join(", and ")}.`,
    "Pass --redeploy to replace it in the record, or --id NAME to keep both.",
  );
}
