export { planArguments } from "./arguments";
export { readArguments } from "./arguments/read";
export { type Artifact, type Artifacts, findArtifact } from "./artifact";
export { type PreparedCall, prepareCall } from "./calls";
export { deployContract, type DeployResult } from "./deploy";
export { toDeployable } from "./deployable";
export { atlasNotFound, type ConfiguredDeployment, findAtlas, type FoundAtlas } from "./find-atlas";
export { findWeth } from "./find-weth";
export { conflict, handoverConflict, offerConflict } from "./handover";
export { ignitionContracts } from "./ignition";
export {
  BIDDING_KEYS,
  declaredOwner,
  type GuardState,
  type KeyHolders,
  MODULE_GUARDS,
  readGuards,
  readKeyHolders,
} from "./kit";
export { accountOf, accountsOf, type NetworkChain, openChain } from "./network/chain";
export { keysOf } from "./network/keys";
export type { Network } from "./network/network";
export { readSetupOptions, toAccount, toAmount } from "./options";
export { quoteTyped } from "./quote-typed";
export { loadRecord, type RecordHandle, withRecord } from "./record";
export type { DeploymentRecord, RecordEntry } from "./record/schema";
export { isOnChain } from "./record/stale";
export { chooseRuntime, deployRuntime, deployWeth, type RuntimeOptions } from "./runtime";
export { assertSucceeded, type Reporter, sendQuoted, type SentTx } from "./send/policy";
export { type PlannedTx, quote, wouldRevert } from "./send/quote";
export { DeploymentSender } from "./send/sender";
export { ownerOf } from "./set-up-solver";
export { verifyCommand, type VerifyDialect } from "./verify-command";
