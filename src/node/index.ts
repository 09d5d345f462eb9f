export type { ChainEngine, Fork, LocalNetwork, Remote } from "./engine";
export { findDeployment } from "./find-deployment";
export { type NodeOptions, type RunningNode, startNode } from "./node";
export { rehearsalOf } from "./rehearsal";
export { startChain, startFork } from "./start";
