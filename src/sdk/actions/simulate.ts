export * from "../../core/actions/simulate";
