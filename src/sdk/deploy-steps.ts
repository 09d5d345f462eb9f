export * from "../core/deploy/plan";
