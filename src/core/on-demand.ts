// What a page that only builds and signs does not need. Load it with import(), so that a bundler makes it one chunk.
export { decodeSolverOperations } from "../protocol/decode-operations";
export { cancelUserOperation } from "./actions/cancel";
export { sendMetacall } from "./actions/send-metacall";
export { simulateMetacall, simulateUserOperation } from "./actions/simulate";
export { readSafe, signForSafe } from "./safe";
export { transact } from "./send";
