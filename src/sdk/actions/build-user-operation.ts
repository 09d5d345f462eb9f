export * from "../../core/actions/build-user-operation";
