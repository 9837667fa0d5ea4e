"""Descriptive statistics, analysis of variance and regression."""
