// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

// Written as code for FastLane's bases is: whole-file imports, every inherited name, and names of its own on top.

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import "../../../contracts/dapp/DAppControl.sol";
import "../../../contracts/libraries/CallVerification.sol";
import "../../../contracts/libraries/SafeBlockNumber.sol";
import "../../../contracts/libraries/SafetyBits.sol";
import "../../../contracts/solver/SolverBase.sol";
import "../../../contracts/solver/SolverBaseInvertBid.sol";

contract ExistingModule is DAppControl {
    constructor(address atlas, CallConfig memory config) DAppControl(atlas, msg.sender, config) {}

    function act(address token) external onlyAtlasEnvironment validControl onlyPhase(ExecutionPhase.UserOperation) {
        _borrowFromAtlas(DEFAULT_SOLVER_GAS_LIMIT);
        _contributeToAtlas(DEFAULT_DAPP_GAS_LIMIT);
        _transferUserERC20(token, _activeEnvironment(), DEFAULT_BUNDLER_SURCHARGE_RATE);
        _transferDAppERC20(token, _bundler(), _solverIndex());
        _getAndApproveUserERC20(token, _solverCount(), _user());
    }

    function vet(SolverOperation calldata op) external view validSolver(op) mustBeCalled returns (bytes memory) {
        require(
            _getCallConfig().zeroSolvers && _availableFundsERC20(op.bidToken, _control(), 1, ExecutionPhase.PreOps)
        );
        return _forward(op.data);
    }

    function chainHash(UserOperation memory userOp, SolverOperation[] memory ops) external pure returns (bytes32) {
        return CallVerification.getCallChainHash(userOp, ops);
    }

    function isLate(UserOperation calldata userOp) external view returns (bool) {
        return SafeBlockNumber.get() > userOp.deadline;
    }

    function getBidFormat(UserOperation calldata) public pure override returns (address) {}

    function getBidValue(SolverOperation calldata) public pure override returns (uint256) {}

    function _allocateValueCall(bool, address, uint256, bytes calldata) internal override {}
}

contract ExistingSolver is SolverBase, Ownable {
    modifier onlySelf() {
        require(msg.sender == address(this));
        _;
    }

    constructor(address weth, address atlas) SolverBase(weth, atlas, msg.sender) Ownable(msg.sender) {}

    receive() external payable {}

    fallback() external payable {}

    function atlasSolverCall(
        address solverOpFrom,
        address executionEnvironment,
        address bidToken,
        uint256 bidAmount,
        bytes calldata solverOpData,
        bytes calldata
    )
        external
        payable
        override
        safetyFirst(executionEnvironment, solverOpFrom)
        payBids(executionEnvironment, bidToken, bidAmount)
    {
        (bool ok, ) = address(this).call(solverOpData);
        require(ok && _atlas != _owner);
    }

    function wrap() external payable onlySelf {
        IWETH9(WETH_ADDRESS).deposit{value: msg.value}();
    }

    function withdraw(uint256 amount) external onlyOwner {
        IWETH9(WETH_ADDRESS).withdraw(amount);
    }
}

contract ExistingInvertSolver is SolverBaseInvertBid, Ownable {
    constructor(address weth, address atlas) SolverBaseInvertBid(weth, atlas, msg.sender, true) Ownable(msg.sender) {}
}
