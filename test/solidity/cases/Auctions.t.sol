// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IAtlas} from "@atlas/interfaces/IAtlas.sol";
import {TestToken} from "@atlas/testing/TestToken.sol";
import {Checks} from "./Checks.sol";

contract Target {
    event Called();

    error Refused(uint256 code, address caller);

    function accept() external {
        emit Called();
    }

    function refuse() external view {
        revert Refused(7, address(this));
    }

    function refuseInWords() external pure {
        revert("too \x1b late");
    }
}

contract AuctionsTest is Checks {
    address private module;
    address private first;
    address private second;
    Target private target;

    function setUp() public {
        setUpAtlas("1.6.4");
        module = _mockModule(ZERO_SOLVERS | REUSE, address(0));
        (first, second, target) = (mockSolver(), mockSolver(), new Target());
    }

    function test_namesTheOutcomeOfEachFault() public {
        string[8] memory outcomes = [
            "SolverOpReverted",
            "BidNotPaid",
            "SolverOpReverted",
            "CallbackNotCalled",
            "BalanceNotReconciled",
            "InvalidSignature",
            "InsufficientEscrow",
            "DeadlinePassed"
        ];
        for (uint256 i; i < outcomes.length; ++i) {
            Auction memory auction = newAuction(module, user, "");
            addBid(auction, second, 100);
            addBid(auction, first, 200).fault = Fault(i + 1);
            AuctionResult memory result = metacall(auction);
            assertOutcome(result, first, outcomes[i]);
            require(result.winner == second && result.bids[0].won && !result.bids[1].won, result.report);
        }
    }

    function test_accountsForTheGas() public {
        Auction memory auction = newAuction(module, user, "");
        addBid(auction, first, 200).fault = Fault.Revert;
        addBid(auction, second, 100);
        auction.gasPrice = 3 gwei;
        (uint256 held, uint256 price) = (bundler.balance, tx.gasprice);
        AuctionResult memory result = metacall(auction);
        require(result.refund > 100_000 * 3 gwei && bundler.balance == held + result.refund, "refund");
        require(result.bids[0].gasCharge + result.bids[1].gasCharge == result.refund + result.surcharge, "sum");
        require(IAtlas(atlas).balanceOfBonded(bidderOf(first)) == 10 ether - result.bids[0].gasCharge, "bond");
        require(tx.gasprice == price, "price");
    }

    function test_keepsTheOrderOnRequest() public {
        Auction memory auction = newAuction(module, user, "");
        addBid(auction, first, 1);
        addBid(auction, second, 2);
        assertOutcome(metacall(auction), first, "Skipped");
        auction.keepOrder = true;
        assertWonBy(metacall(auction), first);
    }

    function test_suitsEachFlag() public {
        for (uint256 bit; bit < 21; ++bit) {
            Auction memory auction = newAuction(_mockModule(uint32(1 << bit), address(0)), user, "");
            // An inverted bid of 0 needs no funds.
            addBid(auction, first, bit == 17 ? 0 : 5);
            assertWonBy(metacall(auction), first);
            assertWonBy(metacall(auction), first);
        }
    }

    function test_deliversAndCallsInOrder() public {
        TestToken token = new TestToken("USD", "USD", 6);
        Auction memory auction = newAuction(_mockModule(REUSE, weth), user, "");
        Bid memory bid = addBid(auction, first, 9);
        addCall(bid, address(token), 0, abi.encodeCall(token.mint, (first, 4)));
        addDelivery(bid, address(token), 30, bundler);
        addCall(bid, address(token), 0, abi.encodeCall(token.transfer, (governance, 4)));
        addDelivery(bid, weth, 2, address(0));
        require(metacall(auction).bids[0].amount == 11, "measured");
        require(token.balanceOf(bundler) == 30 && token.balanceOf(governance) == 4, "steps");
        require(TestToken(weth).balanceOf(user) == 11, "paid");
    }

    function test_explainsARevertedSolverAndRunsOnce() public {
        Auction memory auction = newAuction(module, address(target), abi.encodeCall(target.accept, ()));
        addCall(addBid(auction, first, 200), address(target), 0, abi.encodeCall(target.refuseInWords, ()));
        addBid(auction, second, 100);
        (uint256 held, bytes32 code) = (user.balance, keccak256(bytes.concat(atlas.code, module.code, first.code)));
        atlasVm.expectEmit(address(target));
        emit Target.Called();
        AuctionResult memory result = metacall(auction);
        _requireIn(result.report, string.concat("the solver ", atlasVm.toString(first), ': "too ? late"'));
        require(user.balance == held + 100, "paid once");
        require(code == keccak256(bytes.concat(atlas.code, module.code, first.code)), "code");
    }

    function test_tellsFailuresApartWithOrWithoutARevert() public {
        for (uint32 reuse; reuse <= REUSE; reuse += REUSE) {
            Auction memory auction = newAuction(_mockModule(ZERO_SOLVERS | reuse, address(0)), address(target), "");
            auction.data = abi.encodeCall(target.accept, ());
            assertStatus(metacall(auction), AuctionStatus.Unsolved);

            auction.data = abi.encodeCall(target.refuse, ());
            AuctionResult memory result = metacall(auction);
            assertStatus(result, AuctionStatus.Failed);
            assertReason(result, "UserOpFail");
            _requireIn(result.report, string.concat("(7, ", atlasVm.toString(address(target)), ")"));
            require(result.reverted == (reuse != 0), result.report);

            auction.deadline = 1;
            result = metacall(auction);
            assertStatus(result, AuctionStatus.Rejected);
            assertReason(result, "UserDeadlineReached");
            require(result.reverted == (reuse != 0), result.report);
        }
    }

    function test_signsForOtherAccounts() public {
        Auction memory auction = newAuction(module, user, "");
        auction.user = newAccount(42);
        require(auction.user == CHEATS.addr(42), "key");
        addBid(auction, first, 5);
        auction.nonce = 9;
        assertWonBy(metacall(auction), first);
        assertReason(metacall(auction), "UserNonceInvalid");
        (auction.nonce, auction.auctioneer) = (0, newAccount());
        assertReason(metacall(auction), "DAppNotEnabled");
    }

    function test_leavesTheTestsPrankInPlace() public {
        TestToken token = new TestToken("USD", "USD", 6);
        atlasVm.startPrank(user);
        token.approve(atlas, 1);
        assertStatus(metacall(newAuction(module, user, "")), AuctionStatus.Unsolved);
        token.approve(atlas, 2);
        atlasVm.stopPrank();
        require(token.allowance(user, atlas) == 2, "prank");
    }

    function test_printsTheAuctionInAFailedAssertion() public {
        _requireFailure(abi.encodeCall(this.misuse, (0)), "bid 200: BidNotPaid");
        _requireFailure(abi.encodeCall(this.misuse, (1)), "Expected Won for the metacall.\nNo solver won.");
        _requireFailure(abi.encodeCall(this.misuse, (2)), "Expected PreOpsFail for the metacall");
    }

    function test_refusesMistakes() public {
        _requireFailure(abi.encodeCall(this.misuse, (3)), "has no bidder");
        _requireFailure(abi.encodeCall(this.misuse, (4)), "has no key for");
        _requireFailure(abi.encodeCall(this.misuse, (5)), "A mock solver takes no data");
        _requireFailure(abi.encodeCall(this.misuse, (6)), "is no module of this Atlas");
        _requireFailure(abi.encodeCall(this.misuse, (7)), "flags: NeedSolversForMultipleSuccessfulSolvers");
        _requireFailure(abi.encodeCall(this.misuse, (8)), '"1.7", which is no release');
        _requireFailure(abi.encodeCall(this.misuse, (9)), "There is no Atlas 1.6 at");
    }

    function misuse(uint256 kind) external {
        if (kind == 6) enableModule(weth);
        if (kind == 7) _mockModule(ZERO_SOLVERS | (1 << 19), address(0));
        if (kind == 8) setUpAtlas("1.7");
        if (kind == 9) setUpAtlas(weth);
        Auction memory auction = newAuction(module, user, "");
        Bid memory bid = addBid(auction, kind == 3 ? weth : first, 200);
        bid.fault = Fault.Underpay;
        if (kind == 4) auction.user = address(1234);
        if (kind == 5) bid.data = "solve";
        AuctionResult memory result = metacall(auction);
        if (kind == 0) assertWonBy(result, first);
        if (kind == 1) assertStatus(result, AuctionStatus.Won);
        if (kind == 2) assertReason(result, "PreOpsFail");
    }
}
