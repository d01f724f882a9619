"""What the Lightning components share: one training loop, and weights as plain arrays."""
