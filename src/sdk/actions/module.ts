export * from "../../core/actions/module";
