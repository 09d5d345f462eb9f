export { checkContract } from "./check-contract";
export { describeFinding, inOrder } from "./findings";
