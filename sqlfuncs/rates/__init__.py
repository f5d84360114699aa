"""Yearly rates for hazard models: completeness tables, a and b, and the largest magnitude."""
