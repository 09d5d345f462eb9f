// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {DAppControl} from "../../../contracts/dapp/DAppControl.sol";
import {CallConfig} from "../../../contracts/types/ConfigTypes.sol";
import {SolverOperation} from "../../../contracts/types/SolverOperation.sol";
import {UserOperation} from "../../../contracts/types/UserOperation.sol";

/// @notice A module that does nothing, for tests of deployment. Those below differ only in their constructors.
abstract contract IdleModule is DAppControl {
    constructor(address atlas, address owner, bool manyWinners) DAppControl(atlas, owner, _flags(manyWinners)) {}

    function getBidFormat(UserOperation calldata) public pure override returns (address) {}

    function getBidValue(SolverOperation calldata) public pure override returns (uint256) {}

    function _allocateValueCall(bool, address, uint256, bytes calldata) internal override {}

    function _flags(bool manyWinners) private pure returns (CallConfig memory flags) {
        flags.zeroSolvers = true;
        flags.multipleSuccessfulSolvers = manyWinners;
    }
}

contract SoundModule is IdleModule {
    constructor(address atlas) IdleModule(atlas, msg.sender, false) {}
}

contract IllegalFlagsModule is IdleModule {
    constructor(address atlas) IdleModule(atlas, msg.sender, true) {}
}

contract ForeignGovernanceModule is IdleModule {
    constructor(address atlas) IdleModule(atlas, address(0xbeef), false) {}
}

contract RevertingModule is IdleModule {
    constructor(address atlas) IdleModule(atlas, msg.sender, false) {
        require(atlas == address(0), "not today");
    }
}

contract BothNoncesModule is DAppControl {
    constructor(address atlas) DAppControl(atlas, msg.sender, _flags()) {}

    function getBidFormat(UserOperation calldata) public pure override returns (address) {}

    function getBidValue(SolverOperation calldata) public pure override returns (uint256) {}

    function _allocateValueCall(bool, address, uint256, bytes calldata) internal override {}

    function _flags() private pure returns (CallConfig memory flags) {
        flags.userNoncesSequential = true;
        flags.dappNoncesSequential = true;
    }
}

contract ArgumentsModule is IdleModule {
    struct Split {
        address account;
        uint16 share;
    }

    uint256 public fee;
    string public label;

    error NoSplits(uint256 fee);

    constructor(
        uint256 fee_,
        address atlas,
        string memory label_,
        Split[] memory splits
    ) IdleModule(atlas, msg.sender, false) {
        if (splits.length == 0) revert NoSplits(fee_);
        (fee, label) = (fee_, label_);
    }
}
