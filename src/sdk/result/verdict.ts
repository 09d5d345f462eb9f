export * from "../../core/result/verdict";
