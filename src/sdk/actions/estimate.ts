export * from "../../core/actions/estimate";
