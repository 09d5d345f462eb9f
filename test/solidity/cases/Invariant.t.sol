// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IAtlas} from "@atlas/interfaces/IAtlas.sol";
import {Checks} from "./Checks.sol";

contract Auctioneer is Checks {
    uint256 public paid;
    address private module;
    address private solver;

    constructor() {
        setUpAtlas("1.6.4");
        (module, solver) = (_mockModule(ZERO_SOLVERS | REUSE, address(0)), mockSolver());
    }

    function run(uint64 amount, uint8 fault) external {
        Auction memory auction = newAuction(module, user, "");
        addBid(auction, solver, uint256(amount) + 1).fault = Fault(fault % 9);
        AuctionResult memory result = metacall(auction);
        require(result.bids[0].won == (fault % 9 == 0), result.report);
        if (result.bids[0].won) paid += result.bids[0].amount;
    }

    function check() external view {
        require(user.balance == 10_000 ether + paid, "The user gets every winning bid.");
        require(atlas.balance == IAtlas(atlas).bondedTotalSupply() + IAtlas(atlas).cumulativeSurcharge(), "solvent");
    }
}

contract InvariantTest {
    Auctioneer private auctioneer;

    function setUp() public {
        auctioneer = new Auctioneer();
    }

    function targetContracts() external view returns (address[] memory targets) {
        targets = new address[](1);
        targets[0] = address(auctioneer);
    }

    function invariant_paysTheUser() public view {
        auctioneer.check();
    }
}
