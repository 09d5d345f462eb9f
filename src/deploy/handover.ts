import { AtlasError } from "../base/errors";

/** Who holds a module. */
export interface Governed {
  enabled: boolean;
  governance: string;
  pendingGovernance?: string;
  signatories: string[];
}

/** Refuses an heir whose `acceptGovernance` would revert: Atlas swaps one signatory for the other, and is strict about both. */
export function assertCanTakeOver(name: string, module: Governed, heir: string): void {
  if (!module.enabled) {
    throw conflict(
      `${name} is not enabled, and Atlas refuses the handover of such a module.`,
      `Its governance first has to run atlas:governance initialize ${name}.`,
    );
  }
  if (heir !== module.governance && module.signatories.includes(heir)) {
    throw conflict(
      `${heir} is a signatory of ${name}, and Atlas refuses a signatory's acceptGovernance call.`,
      `First run atlas:governance remove-signatory ${name} ${heir}. Accepting makes it one again.`,
    );
  }
}

/** Refuses a new signatory that has been offered the governance, since it could then not accept. */
export function assertKeepsOfferOpen(name: string, module: Governed, signatory: string): void {
  if (signatory !== module.pendingGovernance) return;
  throw conflict(
    `${signatory} has been offered the governance of ${name}, and as a signatory it could not accept.`,
    `Let it accept, which makes it one, or first run atlas:governance transfer ${name} none.`,
  );
}

/** The error for an act of governance that the module's state rules out. */
export function conflict(summary: string, remedy: string): AtlasError {
  return new AtlasError("GOVERNANCE_CONFLICT", summary, remedy);
}
