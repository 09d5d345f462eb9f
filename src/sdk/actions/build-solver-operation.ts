export * from "../../core/actions/build-solver-operation";
