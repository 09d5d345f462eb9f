export * from "../../core/result/replay";
