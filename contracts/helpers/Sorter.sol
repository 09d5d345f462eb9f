// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {SafeBlockNumber} from "../libraries/SafeBlockNumber.sol";
import {BlockClock} from "../atlas/rules/BlockClock.sol";
import {GasRules} from "../atlas/rules/GasRules.sol";
import {Ranking} from "../atlas/rules/Ranking.sol";
import {IAtlas} from "../interfaces/IAtlas.sol";
import {IAtlasVerification} from "../interfaces/IAtlasVerification.sol";
import {IDAppControl} from "../interfaces/IDAppControl.sol";
import {ISorter} from "../interfaces/ISorter.sol";
import {DAppConfig} from "../types/ConfigTypes.sol";
import {SolverOperation} from "../types/SolverOperation.sol";
import {UserOperation} from "../types/UserOperation.sol";

/// @notice Filters and orders bids for an auctioneer. It checks no signature.
contract Sorter is ISorter {
    /// @inheritdoc ISorter
    address public immutable ATLAS;

    /// @inheritdoc ISorter
    address public immutable VERIFICATION;

    constructor(address atlas) {
        ATLAS = atlas;
        VERIFICATION = IAtlas(atlas).VERIFICATION();
    }

    /// @inheritdoc ISorter
    function sortBids(
        UserOperation calldata userOp,
        SolverOperation[] calldata solverOps
    ) external view returns (SolverOperation[] memory sorted) {
        DAppConfig memory config = IDAppControl(userOp.control).getDAppConfig(userOp);
        bytes32 userOpHash = IAtlasVerification(VERIFICATION).getUserOperationHash(userOp);

        Ranking.Entry[] memory ranked = new Ranking.Entry[](solverOps.length);
        uint256 count;
        for (uint256 i; i < solverOps.length; ++i) {
            SolverOperation calldata solverOp = solverOps[i];
            if (
                solverOp.userOpHash == userOpHash &&
                _fits(config, userOp, solverOp) &&
                _canPay(config, userOp, solverOp)
            ) {
                Ranking.insert(ranked, count++, Ranking.Entry(i, solverOp.bidAmount));
            }
        }

        sorted = new SolverOperation[](count);
        for (uint256 i; i < count; ++i) sorted[i] = solverOps[ranked[i].position];
    }

    function _fits(
        DAppConfig memory config,
        UserOperation calldata userOp,
        SolverOperation calldata solverOp
    ) private view returns (bool) {
        return
            solverOp.bidToken == config.bidToken &&
            solverOp.to == ATLAS &&
            solverOp.control == userOp.control &&
            solverOp.solver != ATLAS &&
            solverOp.solver != VERIFICATION &&
            solverOp.maxFeePerGas >= userOp.maxFeePerGas &&
            !BlockClock.hasPassed(solverOp.deadline);
    }

    function _canPay(
        DAppConfig memory config,
        UserOperation calldata userOp,
        SolverOperation calldata solverOp
    ) private view returns (bool) {
        IAtlas atlas = IAtlas(ATLAS);
        if (atlas.accountLastActiveBlock(solverOp.from) >= SafeBlockNumber.get()) return false;

        uint256 gas = GasRules.METACALL_OVERHEAD + userOp.gas + config.dappGasLimit;
        gas += GasRules.solverGas(solverOp, config.solverGasLimit);
        // The deployed Sorter does not ask a rollup's calculator.
        gas += GasRules.solverCalldataGas(solverOp, address(0)) + GasRules.otherCalldataGas(userOp, address(0));
        uint256 rate = atlas.getAtlasSurchargeRate() + config.bundlerSurchargeRate;
        return atlas.balanceOfBonded(solverOp.from) >= GasRules.price(gas, solverOp.maxFeePerGas, rate);
    }
}
