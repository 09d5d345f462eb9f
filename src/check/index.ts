export { checkContract } from "./check-contract";
export { inOrder } from "./findings";
