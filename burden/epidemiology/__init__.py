"""Estimates of prevalence and incidence, made before any cost is counted."""
