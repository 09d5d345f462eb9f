/** The steps of a metacall, by their number. */
export const EXECUTION_PHASES = [
  "Uninitialized",
  "PreOps",
  "UserOperation",
  "PreSolver",
  "SolverOperation",
  "PostSolver",
  "AllocateValue",
  "FullyLocked",
] as const;

/** A step of a metacall. */
export type ExecutionPhase = (typeof EXECUTION_PHASES)[number];

/** The Simulator's verdicts, by their number. */
export const SIMULATION_RESULTS = [
  "Unknown",
  "VerificationSimFail",
  "PreOpsSimFail",
  "UserOpSimFail",
  "SolverSimFail",
  "AllocateValueSimFail",
  "SimulationPassed",
] as const;

/** How far a simulation got. */
export type SimulationResult = (typeof SIMULATION_RESULTS)[number];

/** Validation's verdicts, by their number. */
export const VALID_CALLS_RESULTS = [
  "Valid",
  "UserFromInvalid",
  "UserSignatureInvalid",
  "DAppSignatureInvalid",
  "UserNonceInvalid",
  "InvalidDAppNonce",
  "UnknownAuctioneerNotAllowed",
  "InvalidAuctioneer",
  "InvalidBundler",
  "InvertBidValueCannotBeExPostBids",
  "GasPriceHigherThanMax",
  "TxValueLowerThanCallValue",
  "TooManySolverOps",
  "UserDeadlineReached",
  "DAppDeadlineReached",
  "ExecutionEnvEmpty",
  "NoSolverOp",
  "InvalidSequence",
  "OpHashMismatch",
  "DeadlineMismatch",
  "InvalidControl",
  "InvalidSolverGasLimit",
  "InvalidCallConfig",
  "CallConfigMismatch",
  "DAppToInvalid",
  "UserToInvalid",
  "ControlMismatch",
  "InvalidCallChainHash",
  "DAppNotEnabled",
  "BothUserAndDAppNoncesCannotBeSequential",
  "MetacallGasLimitTooLow",
  "MetacallGasLimitTooHigh",
  "DAppGasLimitMismatch",
  "SolverGasLimitMismatch",
  "BundlerSurchargeRateMismatch",
  "ExPostBidsAndMultipleSuccessfulSolversNotSupportedTogether",
  "InvertsBidValueAndMultipleSuccessfulSolversNotSupportedTogether",
  "NeedSolversForMultipleSuccessfulSolvers",
  "SolverCannotBeAuctioneerForMultipleSuccessfulSolvers",
  "CannotRequireFulfillmentForMultipleSuccessfulSolvers",
] as const;

/** Why validation refused a metacall, or `Valid`. */
export type ValidCallsResult = (typeof VALID_CALLS_RESULTS)[number];
