// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

// Uses the internal names of the released bases, which no ABI shows.

import {DAppControl} from "@atlas/dapp/DAppControl.sol";
import {SwapRoute} from "@atlas/libraries/SwapRoute.sol";
import {ObjectiveTarget} from "@atlas/objective/ObjectiveTarget.sol";
import {SolverBaseInvertBid} from "@atlas/solver/SolverBaseInvertBid.sol";
import {BalanceReader} from "@atlas/testing/BalanceReader.sol";
import {CallConfig} from "@atlas/types/ConfigTypes.sol";
import {ExecutionPhase} from "@atlas/types/LockTypes.sol";
import {SolverOperation} from "@atlas/types/SolverOperation.sol";
import {UserOperation} from "@atlas/types/UserOperation.sol";

abstract contract ModuleNames is DAppControl {
    function trailer() external pure returns (address, address, address, uint32, uint24, bool, uint8) {
        bool flag = _bidFind() || _simulation() || _solverSuccessful();
        uint8 count = _depth() + _phase() + _solverCount() + _solverIndex();
        return (_user(), _control(), _bundler(), _config(), _solverOutcome(), flag, count);
    }

    function getDAppGasLimit() public pure override returns (uint32) {
        return DEFAULT_DAPP_GAS_LIMIT + DEFAULT_SOLVER_GAS_LIMIT + DEFAULT_BUNDLER_SURCHARGE_RATE;
    }

    function _checkUserOperation(UserOperation memory) internal override validControl onlyAtlasEnvironment {
        _borrowFromAtlas(1);
        _contributeToAtlas(1);
    }

    function _preOpsCall(UserOperation calldata op) internal view override mustBeCalled returns (bytes memory) {
        CallConfig memory config = _getCallConfig();
        require(config.zeroSolvers && _availableFundsERC20(op.dapp, op.from, 1, ExecutionPhase.PreOps));
        return _forward(op.data);
    }

    function _preSolverCall(SolverOperation calldata op, bytes calldata) internal override validSolver(op) {
        _transferUserERC20(op.bidToken, _activeEnvironment(), 1);
    }

    function _postSolverCall(
        SolverOperation calldata op,
        bytes calldata
    ) internal override onlyPhase(ExecutionPhase.PostSolver) {
        _transferDAppERC20(op.bidToken, op.solver, 1);
    }

    function _allocateValueCall(bool, address token, uint256 amount, bytes calldata) internal override {
        _getAndApproveUserERC20(token, amount, ATLAS);
    }
}

abstract contract SolverNames is SolverBaseInvertBid {
    function take(address from, address token) external safetyFirst(from, _owner) receiveBids(from, token, 1) {}

    function pay(address to, bytes calldata route) external payBids(to, WETH_ADDRESS, 1) returns (uint256) {
        SwapRoute.payPool(1, int256(uint256(SwapRoute.noPriceLimit(true))), route);
        return SwapRoute.swap(route, WETH_ADDRESS, 1, _atlas, 1);
    }
}

abstract contract TargetNames is ObjectiveTarget, BalanceReader {
    function ask() external view onlyUserCall returns (bytes memory) {
        _demandLater(address(this), 0, _hint("a"));
        return abi.encode(_exposedReturn(0), _validatedHint("b"), _run());
    }
}
