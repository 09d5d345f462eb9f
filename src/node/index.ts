export { temporaryFolder } from "./cache";
export { deployDemoModule, startDemoSolver } from "./demo";
export type { ChainEngine, Fork, LocalNetwork, Remote } from "./engine";
export { type NodeOptions, type RunningNode, startNode } from "./node";
export { rehearsalOf } from "./rehearsal";
export { startChain, startFork } from "./start";
