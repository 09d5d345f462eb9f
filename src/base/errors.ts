/** Every kind of mistake that the package reports. Programs and tests match on these, never on the wording. */
export type AtlasErrorCode =
  | "ADDRESS_MISMATCH"
  | "AMBIGUOUS_CONTRACT"
  | "AMBIGUOUS_IMPORT"
  | "ATLAS_NOT_FOUND"
  | "ATLAS_TOO_OLD"
  | "AUCTION_REFUSED"
  | "BLOCK_UNAVAILABLE"
  | "BOND_LOCKED"
  | "BREAKS_PRESET"
  | "CANCELLED"
  | "CHECK_FAILED"
  | "CANCUN_REQUIRED"
  | "CONFIRMATION_REQUIRED"
  | "DEPENDENCY_CYCLE"
  | "DEPLOYMENT_CHANGED"
  | "DRILL_FAILED"
  | "FEED_FAILED"
  | "FILE_EXISTS"
  | "GAS_CAP_EXCEEDED"
  | "GOVERNANCE_CONFLICT"
  | "ILLEGAL_CALL_CONFIG"
  | "INSUFFICIENT_BALANCE"
  | "INVALID_ARGUMENT"
  | "INVALID_CONFIG"
  | "INVALID_NAME"
  | "INVALID_PLAN"
  | "LIMIT_EXCEEDED"
  | "NETWORK_UNREACHABLE"
  | "NODE_LAGGING"
  | "NODE_REFUSED"
  | "NOTHING_TO_DRILL"
  | "NOT_ATLAS"
  | "NOT_A_METACALL"
  | "NOT_A_MODULE"
  | "NOT_CHECKABLE"
  | "NOT_DEPLOYABLE"
  | "NOT_DEVELOPMENT_NETWORK"
  | "NOT_GOVERNANCE"
  | "NO_ACCOUNT"
  | "NO_SUBSCRIBERS"
  | "PORT_UNAVAILABLE"
  | "PACKAGE_MISSING"
  | "QUOTE_FAILED"
  | "RECORD_DAMAGED"
  | "RECORD_LOCKED"
  | "RECORD_STALE"
  | "RECORD_TOO_NEW"
  | "RESULT_UNAVAILABLE"
  | "SIGNER_REQUIRED"
  | "SIMULATION_REVERTED"
  | "SOLC_UNAVAILABLE"
  | "SORTER_UNKNOWN"
  | "TRACE_UNUSABLE"
  | "TRANSACTION_LOST"
  | "TRANSACTION_PENDING"
  | "TRANSACTION_REVERTED"
  | "UNKNOWN_CONTRACT"
  | "UNKNOWN_FLAG"
  | "UNKNOWN_PRESET"
  | "UNKNOWN_TRANSACTION"
  | "WETH_NOT_FOUND"
  | "WRITE_FAILED"
  | "WRONG_CHAIN"
  | "WRONG_SIGNER";

/** A mistake that the user can fix. The message is the cause, then the remedy on a line of its own. */
export class AtlasError extends Error {
  override readonly name = "AtlasError";

  constructor(
    readonly code: AtlasErrorCode,
    readonly summary: string,
    readonly remedy: string,
    options?: ErrorOptions,
  ) {
    super(`${summary}\n${remedy}`, options);
  }
}

/** Tells an `AtlasError` by its name, because `instanceof` fails when a project loads two copies of a module. */
export function isAtlasError(error: unknown): error is AtlasError {
  return error instanceof Error && error.name === "AtlasError";
}
