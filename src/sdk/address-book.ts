export * from "../protocol/address-book";
