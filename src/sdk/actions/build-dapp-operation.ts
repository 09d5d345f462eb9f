export * from "../../core/actions/build-dapp-operation";
