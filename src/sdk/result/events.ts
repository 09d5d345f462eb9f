export * from "../../protocol/events";
