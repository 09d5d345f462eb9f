export { checkContract } from "./check-contract";
export type { Compilation } from "./compilation";
export { type Finding, inOrder } from "./findings";
