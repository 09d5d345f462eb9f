// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

// Contracts that fail in ways whose reasons Atlas hides.

import {DAppControl} from "../../../contracts/dapp/DAppControl.sol";
import {CallBits} from "../../../contracts/libraries/CallBits.sol";
import {SolverBase} from "../../../contracts/solver/SolverBase.sol";
import {DAppConfig} from "../../../contracts/types/ConfigTypes.sol";
import {SolverOperation} from "../../../contracts/types/SolverOperation.sol";
import {UserOperation} from "../../../contracts/types/UserOperation.sol";

contract Well {
    error TooShallow(uint256 depth, uint256 wanted);

    function draw(uint256 wanted) external pure {
        if (wanted > 5) revert TooShallow(5, wanted);
    }

    function echo(bytes memory data) external pure {
        assembly {
            revert(add(data, 32), mload(data))
        }
    }
}

contract Pump {
    Well public immutable WELL = new Well();

    function lift(uint256 wanted) external view {
        WELL.draw(wanted);
    }
}

contract Digger is SolverBase {
    error GaveUp(bool tired);

    Pump private immutable PUMP;

    constructor(address weth, address atlas, Pump pump) SolverBase(weth, atlas, msg.sender) {
        PUMP = pump;
    }

    receive() external payable {}

    function dig(uint256 wanted) external view {
        PUMP.lift(wanted);
    }

    function pay(address payable to) external {
        to.transfer(address(this).balance);
    }

    function ask(Pump pump) external view returns (Well) {
        return pump.WELL();
    }

    /// Catches a revert, then succeeds, fails at once, fails after another call, panics, or fails with no reason.
    function shrug(uint256 ending) external view returns (uint256) {
        try PUMP.lift(9) {} catch {}
        if (ending == 2) PUMP.lift(1);
        if (ending == 1 || ending == 2) revert GaveUp(true);
        require(ending != 4);
        return 1 / (3 - ending);
    }
}

/// Refuses in the phase whose number it is given.
contract Refuser is DAppControl {
    error Refused(string hook, uint256 phase);

    uint8 private immutable PHASE;

    constructor(
        address atlas,
        uint32 flags,
        uint8 phase
    ) DAppControl(atlas, msg.sender, CallBits.decodeCallConfig(flags)) {
        PHASE = phase;
    }

    function act() external view {
        _refuse("act");
    }

    function getBidFormat(UserOperation calldata) public pure override returns (address) {
        return address(0);
    }

    function getBidValue(SolverOperation calldata solverOp) public pure override returns (uint256) {
        return solverOp.bidAmount;
    }

    function _preOpsCall(UserOperation calldata) internal view override returns (bytes memory) {
        _refuse("preOps");
        return "";
    }

    function _preSolverCall(SolverOperation calldata, bytes calldata) internal view override {
        _refuse("preSolver");
    }

    function _postSolverCall(SolverOperation calldata, bytes calldata) internal view override {
        _refuse("postSolver");
    }

    function _allocateValueCall(bool, address, uint256, bytes calldata) internal view override {
        _refuse("allocateValue");
    }

    function _refuse(string memory hook) private view {
        if (_phase() == PHASE) revert Refused(hook, PHASE);
    }
}

/// Claims any flags, and any address as its own, which `DAppControl` would not allow.
contract Pretender {
    // solhint-disable-next-line var-name-mixedcase
    uint32 public CALL_CONFIG;
    address private _claimed;

    function pretend(uint32 flags, address claimed) external {
        (CALL_CONFIG, _claimed) = (flags, claimed);
    }

    function getDAppConfig(UserOperation calldata) external view returns (DAppConfig memory) {
        return DAppConfig(_claimed, CALL_CONFIG, address(0), 1_000_000, 2_000_000, 1_000);
    }
}

/// Sends metacalls for someone else.
contract Courier {
    error SecondThoughts();

    receive() external payable {}

    function deliver(address atlas, bytes[] calldata calls, bool regret) external {
        for (uint256 i; i < calls.length; ++i) _send(atlas, calls[i]);
        if (regret) revert SecondThoughts();
    }

    /// The selector comes apart from the arguments, so the calldata holds no whole metacall.
    function assemble(address atlas, bytes4 selector, bytes calldata args) external {
        _send(atlas, bytes.concat(selector, args));
    }

    function _send(address atlas, bytes memory data) private returns (bool ok) {
        (ok, ) = atlas.call(data);
    }
}
