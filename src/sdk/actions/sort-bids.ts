export * from "../../core/actions/sort-bids";
