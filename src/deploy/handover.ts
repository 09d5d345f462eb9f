import { AtlasError } from "../base/errors";

/** Who holds a module. */
export interface Governed {
  enabled: boolean;
  governance: string;
  pendingGovernance?: string;
  signatories: string[];
}

/** Why `newGovernance` could not accept a module, if so: Atlas refuses a handover to another signatory. */
export function handoverConflict(name: string, module: Governed, newGovernance: string): AtlasError | undefined {
  if (newGovernance === module.governance || !module.signatories.includes(newGovernance)) return undefined;
  return conflict(
    `${newGovernance} is a signatory of ${name}, and Atlas refuses a signatory's acceptGovernance call.`,
    `Before it accepts, run atlas:governance remove-signatory ${name} ${newGovernance}. Accepting makes it one again.`,
  );
}

/** Why a new signatory would stand in the way of an offer of the governance, if so. */
export function offerConflict(name: string, module: Governed, signatory: string): AtlasError | undefined {
  if (signatory !== module.pendingGovernance || signatory === module.governance) return undefined;
  return conflict(
    `${signatory} has been offered the governance of ${name}, and as a signatory it could not accept.`,
    `Let it accept, which makes it one, or first run atlas:governance transfer ${name} none.`,
  );
}

/** The error for an act of governance that the module's state rules out. */
export function conflict(summary: string, remedy: string): AtlasError {
  return new AtlasError("GOVERNANCE_CONFLICT", summary, remedy);
}
