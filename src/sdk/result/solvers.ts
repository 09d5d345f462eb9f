export * from "../../core/result/solvers";
