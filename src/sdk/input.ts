export * from "../core/input";
