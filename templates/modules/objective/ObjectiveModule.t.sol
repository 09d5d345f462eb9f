// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {CallConfig} from "@atlas/types/ConfigTypes.sol";
import {
    Objective,
    ObjectiveCall,
    Plan,
    PlanStep,
    TokenAmount
} from "hardhat-atlas/contracts/standalone/objective/ObjectiveTypes.sol";
import {MockObjectiveSolver} from "hardhat-atlas/contracts/testing/MockObjectiveSolver.sol";
import {ModuleTestBase} from "hardhat-atlas/contracts/testing/ModuleTestBase.sol";
import {TestToken} from "hardhat-atlas/contracts/testing/TestToken.sol";
import {ObjectiveModule} from "./ObjectiveModule.sol";

/// @dev `ModuleTestBase` is an `AtlasTest`. It adds the tests of the guards, and the invariants' random auctions.
contract ObjectiveModuleTest is ModuleTestBase {
    uint256 private constant PRICE = 1 ether;
    uint256 private constant TIP = 0.02 ether;
    uint256 private constant FUNDS = 100_000 ether;
    address private constant SHOP = address(uint160(uint256(keccak256("shop"))));

    ObjectiveModule private module;
    address private bidToken; // zero for the native token
    TestToken private money;
    TestToken private goods;
    uint256 private userHeld;

    function setUp() public {
        setUpAtlas("1.6.4");
        // #if bidToken
        bidToken = newToken(); // stands in for BID_TOKEN_ADDRESS
        module = new ObjectiveModule(atlas, bidToken, governance);
        // #else
        module = new ObjectiveModule(atlas, governance);
        // #endif
        setUpModule(address(module));
        (money, goods) = (TestToken(newToken()), TestToken(newToken()));
        fundUser(address(money), FUNDS);
        userHeld = balanceOf(bidToken, user);
    }

    function testFuzz_runsThePlanOnlyIfItMeetsTheMinimum(uint256 delivered) public {
        delivered = between(delivered, 0, 20);
        Auction memory auction = _buy(delivered, 10);
        _addBid(auction, solver, maxBid);

        AuctionResult memory result = metacall(auction);

        bool met = delivered >= 10;
        assertStatus(result, met ? AuctionStatus.Won : AuctionStatus.Unsolved);
        assertBalance(address(goods), user, met ? delivered : 0, "What the user bought");
        assertBalance(address(money), user, met ? FUNDS - PRICE - TIP : FUNDS, "What the user has left");
    }

    // #include module-flags

    // #include invariant-config
    function invariant_theUserPaysOnlyForSolvedObjectives() public view {
        assertBalance(address(money), user, FUNDS - wins * (PRICE + TIP), "What the user has left");
        atlasVm.assertEq(money.balanceOf(solver) + money.balanceOf(rival), wins * TIP, "The tips");
    }

    // #include invariant-config
    function invariant_theUserGetsTheProceedsAndEveryBid() public view {
        assertBalance(address(goods), user, wins, "What the user bought");
        assertBalance(bidToken, user, userHeld + totalBids, "The user's bid token");
    }

    function _newAuction() internal view override returns (Auction memory) {
        return _buy(1, 1);
    }

    function _newSolver() internal override returns (address created) {
        address owner = newAccount();
        atlasVm.prank(owner);
        created = address(new MockObjectiveSolver(weth, atlas, address(module)));
        addBidder(created, owner);
        fund(bidToken, created, 2 ** 128);
    }

    function _addBid(
        Auction memory auction,
        address from,
        uint256 amount
    ) internal pure override returns (Bid memory bid) {
        bid = addBid(auction, from, amount);
        bid.data = _plan(0, 1);
    }

    /// @dev A plan that runs a call twice and drops the other, or that runs them in the wrong order.
    function _addFaultyBid(Auction memory auction, address from, uint256 amount, uint256 seed) internal pure override {
        addBid(auction, from, amount).data = _plan(seed % 2, 0);
    }

    /// @dev The user pays a shop, and then takes the goods. Calls leave from the environment, and bring proceeds to it.
    function _buy(uint256 delivered, uint256 minimum) private view returns (Auction memory) {
        Objective memory objective;
        objective.calls = new ObjectiveCall[](2);
        (ObjectiveCall memory pay, ObjectiveCall memory take) = (objective.calls[0], objective.calls[1]);
        (pay.to, pay.gas, pay.data) = (address(money), 100_000, abi.encodeCall(money.transfer, (SHOP, PRICE)));
        (take.to, take.gas, take.data) = (
            address(goods),
            100_000,
            abi.encodeCall(goods.mint, (environment, delivered))
        );
        take.dependsOn = new uint256[](1); // on call 0

        (objective.spend, objective.minimums) = (new TokenAmount[](1), new TokenAmount[](1));
        objective.spend[0] = TokenAmount(address(money), PRICE);
        objective.minimums[0] = TokenAmount(address(goods), minimum);
        objective.tip = TokenAmount(address(money), TIP);
        return newAuction(address(module), address(module), abi.encodeCall(module.pursue, (objective)));
    }

    /// @dev A plan is the first argument of the call in `solverOp.data`.
    function _plan(uint256 firstCall, uint256 secondCall) private pure returns (bytes memory) {
        Plan memory plan;
        plan.steps = new PlanStep[](2);
        (plan.steps[0].call, plan.steps[1].call) = (firstCall, secondCall);
        return abi.encodeCall(MockObjectiveSolver.solve, (plan));
    }
}
