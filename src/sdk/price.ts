export * from "../core/price";
