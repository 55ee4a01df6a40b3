"""The linear model of a flexible dock."""
