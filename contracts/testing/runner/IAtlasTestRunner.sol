// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {AtlasTestTypes} from "../AtlasTestTypes.sol";

/// @notice What `AtlasTest` calls, where each function is described. It is no public interface.
interface IAtlasTestRunner {
    /// @return accounts Atlas, WETH, governance, the user and the bundler.
    function setUpAtlas(string calldata release, address existing) external returns (address[5] memory accounts);
    function newAccount(uint256 key) external returns (address);
    function enableModule(address module) external;
    function mockSolver() external returns (address);
    function addBidder(address solver, address bidder) external;
    function metacall(AtlasTestTypes.Auction calldata auction) external returns (AtlasTestTypes.AuctionResult memory);
    function bidderOf(address solver) external view returns (address);
    function defaultDeadline(address module) external view returns (uint256);
}
