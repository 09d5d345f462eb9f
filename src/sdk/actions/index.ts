// Each of these becomes a method of the client, with its first argument filled in.
export { signHints } from "../objective/hints";
export { bond, getBond, redeem, unbond, withdraw } from "./bonds";
export { buildDAppOperation } from "./build-dapp-operation";
export { buildSolverOperation } from "./build-solver-operation";
export { buildUserOperation } from "./build-user-operation";
export { estimateGasLimit, estimateWinCharge } from "./estimate";
export { getEnvironment, readModule } from "./module";
export { nextDAppNonce, nextUserNonce } from "./nonces";
export { sendMetacall } from "./send-metacall";
export {
  hashDAppOperation,
  hashSolverOperation,
  hashUserOperation,
  signDAppOperation,
  signSolverOperation,
  signUserOperation,
} from "./sign";
export { simulateMetacall, simulateUserOperation } from "./simulate";
export { sortBids } from "./sort-bids";
