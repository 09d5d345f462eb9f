export { provide } from "../../src/testing/tokens";
