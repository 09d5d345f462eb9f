// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {ModuleGuards} from "./ModuleGuards.sol";

/// @notice Keeps an old oracle report from replacing a newer one. A metacall that nobody wins reverts, and leaves its
/// signed report usable until the deadline.
abstract contract FreshReports is ModuleGuards {
    /// @dev A simulation runs at the last block's time, which is behind the signer's clock.
    uint256 private constant MAX_SECONDS_AHEAD = 30;

    /// @notice The most seconds that may pass between a report and its metacall.
    uint256 public maxReportAge = 5 minutes;

    /// @notice The time of the last report that the module passed to each oracle.
    mapping(address oracle => uint256) public lastReportedAt;

    event MaxReportAgeSet(uint256 age);

    error ReportNotRecent(uint256 reportedAt);
    error ReportSuperseded(uint256 reportedAt);

    /// @notice Sets the most seconds that may pass between a report and its metacall.
    function setMaxReportAge(uint256 age) external onlyGovernance {
        maxReportAge = age;
        emit MaxReportAgeSet(age);
    }

    /// @notice Records a report's Unix time. Reverts unless it is recent, later than the module's last report, and no
    /// earlier than the oracle's last update by any route. It uses storage, so a hook cannot call it directly.
    function _requireFreshReport(address oracle, uint256 reportedAt) internal {
        // One report from the far future would block all later ones.
        if (reportedAt > block.timestamp + MAX_SECONDS_AHEAD) revert ReportNotRecent(reportedAt);
        if (reportedAt < block.timestamp && block.timestamp - reportedAt > maxReportAge) {
            revert ReportNotRecent(reportedAt);
        }
        if (reportedAt <= lastReportedAt[oracle] || reportedAt < _updatedAt(oracle)) {
            revert ReportSuperseded(reportedAt);
        }
        lastReportedAt[oracle] = reportedAt;
    }

    /// @notice When the oracle was last updated, by Chainlink's `latestRoundData`; zero if it does not answer that.
    /// Override it for an oracle with another interface, or updates that bypass the module go unseen.
    function _updatedAt(address oracle) internal view virtual returns (uint256) {
        (bool ok, bytes memory round) = oracle.staticcall(abi.encodeWithSignature("latestRoundData()"));
        if (!ok || round.length < 160) return 0;
        (, , , uint256 updatedAt) = abi.decode(round, (uint256, uint256, uint256, uint256));
        return updatedAt;
    }
}
