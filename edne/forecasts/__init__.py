"""Answers that assume a model: extremes, losses, cycles and fleet."""
