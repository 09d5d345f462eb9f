// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {DAppControl} from "../../../contracts/dapp/DAppControl.sol";
import {IAtlas} from "../../../contracts/interfaces/IAtlas.sol";
import {IExecutionEnvironment} from "../../../contracts/interfaces/IExecutionEnvironment.sol";
import {CallBits} from "../../../contracts/libraries/CallBits.sol";
import {SolverDuties} from "../../../contracts/libraries/SolverDuties.sol";
import {TestWETH} from "../../../contracts/testing/TestWETH.sol";
import {SolverOperation} from "../../../contracts/types/SolverOperation.sol";
import {UserOperation} from "../../../contracts/types/UserOperation.sol";

/// @notice Pays the bid to the user, apart from one quirk: a planted fault, or a sound flow that looks like one.
contract DrilledModule is DAppControl {
    enum Quirk {
        None,
        PrepaysSolver,
        KeepsDeposit,
        ChargesForLosers,
        LeavesBid,
        LeavesDepositUnsolved,
        UnwrapsBid,
        ContributesBid,
        PaysWinner,
        PaysWinnerThroughModule,
        PaysBundler,
        HeavyTogether,
        HeavyUnsolved,
        HeavyPreSolver,
        HeavyPostSolver,
        // The rest are sound.
        NearlyHeavy,
        SharesAndSponsors,
        TipsBundler,
        Borrows,
        RefusesBids
    }

    uint256 private constant AMOUNT = 1_000;
    uint32 private constant GAS_LIMIT = 1_000_000;

    Quirk private immutable QUIRK;
    address private immutable BID_TOKEN;
    address private immutable DEPOSIT_TOKEN; // native deposits come as the value of the user's call
    address private immutable SOLVER;

    error Refused();

    constructor(
        address atlas,
        uint32 flags,
        Quirk quirk,
        address bidToken,
        address depositToken,
        address solver
    ) DAppControl(atlas, msg.sender, CallBits.decodeCallConfig(flags)) {
        (QUIRK, BID_TOKEN, DEPOSIT_TOKEN, SOLVER) = (quirk, bidToken, depositToken, solver);
    }

    receive() external payable {}

    /// @notice The user's call, delegated.
    function order() external payable {
        if (QUIRK == Quirk.PrepaysSolver) _deposit(SOLVER);
        if (QUIRK == Quirk.KeepsDeposit) _deposit(CONTROL);
        if (QUIRK == Quirk.LeavesDepositUnsolved || QUIRK == Quirk.ChargesForLosers) _deposit(address(this));
    }

    function pay(address token, address to, uint256 amount) external {
        (address environment, , ) = IAtlas(ATLAS).getExecutionEnvironment(
            IExecutionEnvironment(msg.sender).getUser(),
            CONTROL
        );
        if (msg.sender != environment) revert Refused();
        _send(token, to, amount);
    }

    function getBidFormat(UserOperation calldata) public view override returns (address) {
        return BID_TOKEN;
    }

    function getBidValue(SolverOperation calldata solverOp) public pure override returns (uint256) {
        return solverOp.bidAmount;
    }

    function getDAppGasLimit() public pure override returns (uint32) {
        return GAS_LIMIT;
    }

    function _preOpsCall(UserOperation calldata) internal override returns (bytes memory) {
        if (QUIRK == Quirk.HeavyTogether) _burn(46);
        if (QUIRK == Quirk.Borrows) _borrowFromAtlas(AMOUNT);
        return "";
    }

    function _preSolverCall(SolverOperation calldata, bytes calldata) internal view override {
        if (QUIRK == Quirk.RefusesBids) revert Refused();
        if (QUIRK == Quirk.HeavyPreSolver) _burn(90);
    }

    function _postSolverCall(SolverOperation calldata, bytes calldata) internal view override {
        if (QUIRK == Quirk.HeavyPostSolver) _burn(90);
    }

    function _allocateValueCall(bool solved, address, uint256 bid, bytes calldata) internal override {
        if (QUIRK == Quirk.HeavyUnsolved && !solved) _burn(91);
        if (QUIRK == Quirk.HeavyTogether) _burn(46);
        if (QUIRK == Quirk.NearlyHeavy) _burn(86);
        if (QUIRK == Quirk.LeavesBid || (QUIRK == Quirk.LeavesDepositUnsolved && !solved)) return;
        if (QUIRK == Quirk.UnwrapsBid) return TestWETH(payable(BID_TOKEN)).withdraw(bid);
        if (QUIRK == Quirk.Borrows) return _send(address(0), _user(), bid);
        _divert(solved, bid);
        _sweep(BID_TOKEN);
        _sweep(DEPOSIT_TOKEN);
    }

    function _divert(bool solved, uint256 bid) private {
        DrilledModule module = DrilledModule(payable(CONTROL));
        if (QUIRK == Quirk.ChargesForLosers && solved) _send(DEPOSIT_TOKEN, CONTROL, _solverIndex());
        if (QUIRK == Quirk.ContributesBid) IAtlas(ATLAS).contribute{value: bid / 2}();
        if (QUIRK == Quirk.PaysWinner) _send(BID_TOKEN, SOLVER, bid / 2);
        if (QUIRK == Quirk.PaysBundler) _send(BID_TOKEN, _bundler(), bid / 2);
        if (QUIRK == Quirk.TipsBundler) module.pay(BID_TOKEN, _bundler(), AMOUNT);
        if (QUIRK == Quirk.PaysWinnerThroughModule) {
            _send(BID_TOKEN, CONTROL, bid);
            module.pay(BID_TOKEN, SOLVER, bid / 2);
        }
        if (QUIRK == Quirk.SharesAndSponsors) {
            _send(BID_TOKEN, CONTROL, bid / 2);
            module.pay(address(0), address(this), AMOUNT);
            _contributeToAtlas(AMOUNT);
        }
    }

    function _deposit(address to) private {
        if (DEPOSIT_TOKEN != address(0)) _transferUserERC20(DEPOSIT_TOKEN, to, AMOUNT);
        else if (to != address(this)) _send(address(0), to, AMOUNT);
    }

    function _sweep(address token) private {
        _send(token, _user(), token == address(0) ? address(this).balance : IERC20(token).balanceOf(address(this)));
    }

    function _send(address token, address to, uint256 amount) private {
        if (amount > 0) SolverDuties.pay(token, to, amount);
    }

    /// @dev A precompile that refuses its input uses all the gas that it is given, which is quicker than a loop.
    function _burn(uint256 percent) private view {
        (bool ok, ) = address(8).staticcall{gas: (GAS_LIMIT * percent) / 100}(hex"00");
        assert(!ok);
    }
}
