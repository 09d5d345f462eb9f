// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {AtlasTest} from "@atlas/testing/AtlasTest.sol";

/// @notice The least that a test compiles: its module comes as bytecode, so that only `AtlasTest` is measured.
contract QuickTest is AtlasTest {
    address private module;
    address private greedy;
    address private honest;

    function setUp() public {
        setUpAtlas("1.6.4");
        // zeroSolvers, reuseUserOp and verifyCallChainHash
        bytes memory code = bytes.concat(atlasVm.readFileBinary("MockModule.bin"), abi.encode(atlas, 0x2300, 0));
        address created;
        assembly ("memory-safe") {
            created := create(0, add(code, 32), mload(code))
        }
        module = created;
        enableModule(module);
        (greedy, honest) = (mockSolver(), mockSolver());
    }

    function test_passesOverABidThatIsNotPaid() public {
        Auction memory auction = newAuction(module, user, "");
        addBid(auction, greedy, 200).fault = Fault.Underpay;
        addBid(auction, honest, 100);
        AuctionResult memory result = metacall(auction);
        assertWonBy(result, honest);
        assertOutcome(result, greedy, "BidNotPaid");
    }

    function testFuzz_paysTheUser(uint128 amount) public {
        uint256 held = user.balance;
        Auction memory auction = newAuction(module, user, "");
        addBid(auction, honest, amount);
        AuctionResult memory result = metacall(auction);
        assertWonBy(result, honest);
        require(user.balance == held + amount, result.report);
    }
}
