// The actions that need no signer. Each becomes a method of a client, with its first argument filled in.
export { getBond } from "./bonds";
export { buildDAppOperation } from "./build-dapp-operation";
export { buildSolverOperation } from "./build-solver-operation";
export { buildUserOperation } from "./build-user-operation";
export { estimateGasLimit, estimateWinCharge } from "./estimate";
export { hashDAppOperation, hashSolverOperation, hashUserOperation } from "./hash";
export { getEnvironment, readModule } from "./module";
export { nextDAppNonce, nextUserNonce } from "./nonces";
export { sortBids } from "./sort-bids";
