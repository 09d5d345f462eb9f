// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {
    NO_CALL,
    Objective,
    ObjectiveCall,
    Plan,
    PlanStep,
    TokenAmount
} from "hardhat-atlas/contracts/standalone/objective/ObjectiveTypes.sol";
import {MockObjectiveModule} from "hardhat-atlas/contracts/testing/MockObjectiveModule.sol";
import {SolverTestBase} from "hardhat-atlas/contracts/testing/SolverTestBase.sol";
import {TestToken} from "hardhat-atlas/contracts/testing/TestToken.sol";
import {SchedulingSolver} from "./SchedulingSolver.sol";

/// @dev `SolverTestBase` is an `AtlasTest`. It adds the tests of the guards, and the invariants' random auctions.
contract SchedulingSolverTest is SolverTestBase {
    uint256 private constant WANTED = 2 ether;
    uint256 private constant TIP = 3 ether;
    uint256 private constant STOCK = 100_000 ether;
    uint256 private constant DAILY_BIDS = 1 ether;
    address private constant SHOP = address(uint160(uint256(keccak256("shop"))));

    SchedulingSolver private solver;
    TestToken private owed;
    address private tipToken;

    function setUp() public {
        setUpAtlas("1.6.4");
        address objectives = address(new MockObjectiveModule(atlas));
        solver = new SchedulingSolver(weth, atlas, objectives, address(this));
        setUpSolver(address(solver), objectives);
        (owed, tipToken) = (TestToken(newToken()), newToken());
        fundUser(tipToken, STOCK);

        // The owner stocks the solver, and sets the most that bids can take out in a day.
        owed.mint(address(solver), STOCK);
        solver.setDailyLimit(address(owed), STOCK);
        solver.setDailyLimit(address(0), DAILY_BIDS);
    }

    function testFuzz_losesNoMoreThanThePlanAllows(uint256 maxLoss) public {
        maxLoss = between(maxLoss, 0, 2 * WANTED);
        Auction memory auction = _newAuction();
        auction.bids[0].data = _plan(maxLoss);

        AuctionResult memory result = metacall(auction);

        if (maxLoss >= WANTED) assertWonBy(result, address(solver));
        else assertReportHas(result, "LostTooMuch");
        assertBalance(address(owed), SHOP, maxLoss >= WANTED ? WANTED : 0, "What the shop was paid");
    }

    // #include invariant-config
    function invariant_keepsItsBidsWithinTheDailyLimit() public view {
        atlasVm.assertLe(totalBids, DAILY_BIDS, "The day's bids");
        assertBalance(address(0), address(solver), SAVINGS - totalBids, "The solver's ether");
    }

    // #include invariant-config
    function invariant_suppliesOnlyForATip() public view {
        assertBalance(address(owed), address(solver), STOCK - wins * WANTED, "The solver's stock");
        assertBalance(tipToken, address(solver), wins * TIP, "The solver's tips");
    }

    /// @dev The user pays a shop in a token that it does not have, and tips whoever supplies it.
    function _newAuction() internal view override returns (Auction memory auction) {
        Objective memory objective;
        objective.calls = new ObjectiveCall[](1);
        ObjectiveCall memory pay = objective.calls[0];
        (pay.to, pay.gas, pay.data) = (address(owed), 100_000, abi.encodeCall(owed.transfer, (SHOP, WANTED)));
        objective.tip = TokenAmount(tipToken, TIP);

        auction = newAuction(module, module, abi.encodeCall(MockObjectiveModule(module).pursue, (objective)));
        addBid(auction, address(solver), solver.remainingOutflow(address(0))).data = _plan(WANTED);
    }

    /// @dev A step is a call that the solver makes on itself, or the index of one of the user's calls.
    function _plan(uint256 maxLoss) private view returns (bytes memory) {
        bytes memory supply = abi.encodeCall(owed.transfer, (environment, WANTED));
        Plan memory plan;
        plan.steps = new PlanStep[](4);
        plan.steps[0] = PlanStep(NO_CALL, abi.encodeCall(solver.limitLoss, (address(owed), maxLoss)));
        plan.steps[1] = PlanStep(NO_CALL, abi.encodeCall(solver.requireGain, (tipToken, TIP)));
        plan.steps[2] = PlanStep(NO_CALL, abi.encodeCall(solver.act, (payable(address(owed)), 0, supply)));
        plan.steps[3] = PlanStep(0, "");
        return solver.withLimits(abi.encodeCall(solver.solve, (plan)), MAX_GAS_COST, 0);
    }
}
