export { moveBond } from "./bond";
export { govern } from "./governance";
export { Site } from "./site";
export { readStatus } from "./status";
export { misused } from "./words";
