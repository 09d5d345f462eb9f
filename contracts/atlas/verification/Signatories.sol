// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {EnumerableSet} from "@openzeppelin/contracts/utils/structs/EnumerableSet.sol";
import {IAtlas} from "../../interfaces/IAtlas.sol";
import {IAtlasVerification} from "../../interfaces/IAtlasVerification.sol";
import {IDAppControl} from "../../interfaces/IDAppControl.sol";
import {AtlasErrors} from "../../types/AtlasErrors.sol";
import {AtlasEvents} from "../../types/AtlasEvents.sol";

/// @notice The accounts that each module has allowed to act as its auctioneer.
abstract contract Signatories is IAtlasVerification {
    using EnumerableSet for EnumerableSet.AddressSet;

    /// @inheritdoc IAtlasVerification
    address public immutable ATLAS;

    /// @inheritdoc IAtlasVerification
    mapping(bytes32 key => bool) public signatories;

    mapping(address control => EnumerableSet.AddressSet) private _lists;

    modifier outsideMetacall() {
        if (!IAtlas(ATLAS).isUnlocked()) revert AtlasErrors.AtlasLockActive();
        _;
    }

    constructor(address atlas) {
        ATLAS = atlas;
    }

    /// @inheritdoc IAtlasVerification
    function initializeGovernance(address control) external {
        addSignatory(control, msg.sender);
    }

    /// @inheritdoc IAtlasVerification
    function removeSignatory(address control, address signatory) external outsideMetacall {
        address governance = IDAppControl(control).getDAppSignatory();
        if (msg.sender != governance && msg.sender != signatory) revert AtlasErrors.InvalidCaller();
        _remove(control, signatory);
        emit AtlasEvents.RemovedDAppSignatory(control, governance, signatory, IDAppControl(control).CALL_CONFIG());
    }

    /// @inheritdoc IAtlasVerification
    function changeDAppGovernance(address oldGovernance, address newGovernance) external outsideMetacall {
        _remove(msg.sender, oldGovernance);
        _add(msg.sender, newGovernance);
        emit AtlasEvents.DAppGovernanceChanged(
            msg.sender,
            oldGovernance,
            newGovernance,
            IDAppControl(msg.sender).CALL_CONFIG()
        );
    }

    /// @inheritdoc IAtlasVerification
    function disableDApp(address control) external outsideMetacall {
        _requireGovernance(control);
        _remove(control, msg.sender);
        emit AtlasEvents.DAppDisabled(control, msg.sender, IDAppControl(control).CALL_CONFIG());
    }

    /// @inheritdoc IAtlasVerification
    function getGovFromControl(address control) external view returns (address governance) {
        governance = IDAppControl(control).getDAppSignatory();
        if (!isDAppSignatory(control, governance)) revert AtlasErrors.DAppNotEnabled();
    }

    /// @inheritdoc IAtlasVerification
    function dAppSignatories(address control) external view returns (address[] memory) {
        return _lists[control].values();
    }

    /// @inheritdoc IAtlasVerification
    function addSignatory(address control, address signatory) public outsideMetacall {
        _requireGovernance(control);
        _add(control, signatory);
        emit AtlasEvents.NewDAppSignatory(control, msg.sender, signatory, IDAppControl(control).CALL_CONFIG());
    }

    /// @inheritdoc IAtlasVerification
    function isDAppSignatory(address control, address signatory) public view returns (bool) {
        return signatories[_key(control, signatory)];
    }

    function _add(address control, address signatory) private {
        if (!_lists[control].add(signatory)) revert AtlasErrors.SignatoryActive();
        signatories[_key(control, signatory)] = true;
    }

    /// @dev Removing an account that is no signatory succeeds and changes nothing.
    function _remove(address control, address signatory) private {
        _lists[control].remove(signatory);
        delete signatories[_key(control, signatory)];
    }

    function _requireGovernance(address control) private view {
        if (msg.sender != IDAppControl(control).getDAppSignatory()) revert AtlasErrors.OnlyGovernance();
    }

    function _key(address control, address signatory) private pure returns (bytes32) {
        return keccak256(abi.encodePacked(control, signatory));
    }
}
