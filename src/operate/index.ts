export { usageError } from "./actions";
export { moveBond } from "./bond";
export { OperationContext } from "./context";
export { govern } from "./governance";
export type { ModuleStatus } from "./module-status";
export type { SolverStatus } from "./solver-status";
export { type ChainStatus, readStatus, type Status } from "./status";
export { findReportTarget } from "./report-target";
export { findTarget } from "./target";
