"""The values that a solve passes through, and the checker that stands between plan and result."""
