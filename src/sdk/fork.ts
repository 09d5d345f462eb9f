export * from "../chain/fork";
